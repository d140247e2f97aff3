using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>One value of each type that components ask for, as a short list in the run's memory.</summary>
internal unsafe struct SharedValues
{
    private Entry* _first;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref TShared Get<TShared>(ref Arena arena)
        where TShared : unmanaged
    {
        for (var entry = _first; entry != null; entry = entry->Next)
        {
            if (entry->Type == typeof(TShared).TypeHandle.Value)
                return ref *(TShared*)entry->Value;
        }

        return ref Add<TShared>(ref arena);
    }

    private ref TShared Add<TShared>(ref Arena arena)
        where TShared : unmanaged
    {
        var value = (TShared*)Unsafe.AsPointer(ref arena.Take<TShared>(1)[0]);
        var entry = (Entry*)Unsafe.AsPointer(ref arena.Take<Entry>(1)[0]);
        *value = default;
        *entry = new Entry { Type = typeof(TShared).TypeHandle.Value, Value = value, Next = _first };
        _first = entry;
        return ref *value;
    }

    private struct Entry
    {
        public nint Type;
        public void* Value;
        public Entry* Next;
    }
}
