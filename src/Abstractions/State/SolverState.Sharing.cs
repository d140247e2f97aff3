using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

// What a component can learn from the objective and from other components without depending on them.
public partial struct SolverState<T>
{
    private SharedValues _shared;
    private ObjectiveCell? _cells;
    private object[]? _objects;

    /// <summary>The objective if it is a sum, so that an invalid start can name its row.</summary>
    private IFiniteSum<T>? _sum;

    /// <summary>
    /// Finds out whether the objective has an optional capability. Ask at <see cref="Stage.Initialize"/>, and keep the
    /// answer.
    /// </summary>
    /// <remarks>
    /// The capability is valid until the run ends. For a struct it is a copy in memory that is reused from run to run, so asking
    /// allocates nothing; whatever such a struct changes between calls belongs behind a reference.
    /// </remarks>
    /// <param name="objective">The run's objective or matrix.</param>
    /// <param name="capability">The objective as that interface, or null if it does not implement it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryGetCapability<TObjective, TCapability>(ref TObjective objective, [NotNullWhen(true)] out TCapability? capability)
        where TCapability : class
    {
        if (!typeof(TObjective).IsValueType)
            capability = objective as TCapability;
        else if (typeof(TCapability).IsAssignableFrom(typeof(TObjective)))
            capability = (TCapability)ObjectiveCell.Hold(ref _cells, ref objective);
        else
            capability = null;

        return capability is not null;
    }

    /// <summary>
    /// The run's one value of a type, which starts as its default. Components that know the type can leave each other
    /// notes in it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    [UnscopedRef]
    public ref TShared Shared<TShared>()
        where TShared : unmanaged => ref _shared.Get<TShared>(ref _arena);

    /// <summary>Leaves an object for other components, since a note of <see cref="Shared"/> cannot hold one.</summary>
    public void Share(object shared) => _objects = [shared, .. _objects ?? []];

    /// <summary>The last object of a type that was given to <see cref="Share"/>, if any.</summary>
    public readonly TShared? FindShared<TShared>()
        where TShared : class => _objects?.OfType<TShared>().FirstOrDefault();

    /// <summary>
    /// If the objective is an <see cref="ISharedObjective"/>, has the run stop only together with those of the other
    /// processes. Every loop calls this first, so it also refuses the constraints that no loop honours.
    /// </summary>
    /// <exception cref="NotSupportedException">The objective has equalities or inequalities.</exception>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Join<TObjective>(ref TObjective objective)
    {
        if (TryGetCapability(ref objective, out IConstraintFunctions? constraints))
            InputChecks<T>.Unconstrained(constraints);
        if (TryGetCapability(ref objective, out ISharedObjective? shared))
            _budget.Join(shared.Ballot);

        TryGetCapability(ref objective, out _sum);
    }
}
