namespace Composable;

/// <summary>The inverse of a Hessian from a few thousand rows. It knows nothing of the step, the smoothing or a barrier.</summary>
internal sealed class SketchedInverse<T>(NewtonSystem<T> system) : INewtonInverse<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] _memory = new double[FactoredHessian<T>.Length(system.Held.Length)];

    private FactoredHessian<T> Hessian => new(_memory, system.Held.Length);

    public void Refresh()
    {
        var problem = system.Model.Problem;
        var random = new RandomSource(0);
        ReadOnlySpan<bool> held = system.Held.Contains(true) ? system.Held : [];
        int rows = SketchSchedule.DefaultRows(problem.Rows, problem.Dimension);
        system.Model.Passes += Hessian.Refresh(ref problem, system.Model.Point, default, rows, ref random, held);
    }

    public void Apply(Span<T> vector) => Hessian.Apply(vector);
}
