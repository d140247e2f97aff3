using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>What a kernel does to each entry before it uses it.</summary>
internal interface IEntryMap
{
    static abstract Vector<T> Map<T>(Vector<T> entries);

    static abstract T Map<T>(T entry)
        where T : INumberBase<T>;
}

internal readonly struct Plain : IEntryMap
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Map<T>(Vector<T> entries) => entries;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Map<T>(T entry)
        where T : INumberBase<T> => entry;
}

internal readonly struct Squared : IEntryMap
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Map<T>(Vector<T> entries) => entries * entries;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Map<T>(T entry)
        where T : INumberBase<T> => entry * entry;
}

internal readonly struct Absolute : IEntryMap
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<T> Map<T>(Vector<T> entries) => Vector.Abs(entries);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Map<T>(T entry)
        where T : INumberBase<T> => T.Abs(entry);
}
