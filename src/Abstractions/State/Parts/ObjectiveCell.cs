using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// Lets a struct objective be called through an interface that its type parameter does not promise. That takes an object, so each
/// thread keeps one for each such type and lends it to run after run.
/// </summary>
internal abstract class ObjectiveCell
{
    private ObjectiveCell? _next;

    /// <summary>The objective as an object, from the cell of its type in a run's list.</summary>
    public static object Hold<TObjective>(ref ObjectiveCell? first, ref TObjective objective)
    {
        var cell = first;
        while (cell is not (null or Of<TObjective>))
            cell = cell._next;

        if (cell is null)
        {
            cell = Of<TObjective>.Take();
            cell._next = first;
            first = cell;
        }

        var typed = (Of<TObjective>)cell;
        typed.Content = objective;
        return typed.Instance;
    }

    public static void ReleaseAll(ref ObjectiveCell? first)
    {
        while (first is { } cell)
        {
            first = cell._next;
            cell._next = null;
            cell.Release();
        }
    }

    protected abstract void Release();

    private sealed class Of<TObjective> : ObjectiveCell
    {
        [ThreadStatic]
        private static Of<TObjective>? _spare;

        public object Instance { get; } = default(TObjective)!;

        /// <summary><see cref="Unsafe.Unbox"/>, which cannot be called without a constraint to structs.</summary>
        public ref TObjective Content => ref Unsafe.As<byte, TObjective>(ref Unsafe.As<StrongBox<byte>>(Instance).Value);

        public static Of<TObjective> Take()
        {
            var cell = _spare ?? new Of<TObjective>();
            _spare = null;
            return cell;
        }

        protected override void Release()
        {
            // The objective's data must not outlive the run.
            Content = default!;
            _spare = this;
        }
    }
}
