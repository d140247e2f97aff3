namespace Composable;

/// <summary>
/// Diagonal AdaGrad (Duchi, Hazan and Singer 2011): d = −g/(√v + ε), where v is the sum of the squares of all gradients so far.
/// A variable that is seldom touched keeps its long steps. It uses no initial metric.
/// </summary>
[Component(Slot.Metric, typeof(AdaGrad<>), "AdaGrad", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class AdaGradAttribute : Attribute
{
    /// <summary>The slope ε below which a variable slows down. The default is 1e-10.</summary>
    [Setting(1e-10, Above = 0, Option = "Epsilon")]
    public double Epsilon { get; set; }
}

/// <summary>The component behind <see cref="AdaGradAttribute"/>.</summary>
public struct AdaGrad<T>(double epsilon)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Buffer<T> _squares;

    /// <summary>Takes room for the sums.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state) => _squares = state.Allocate<T>(state.Dimension);

    /// <summary>Forgets all gradients.</summary>
    [Hook(Stage.Restart)]
    public readonly void Restart() => _squares.Span.Clear();

    /// <summary>Adds the gradient's square to the sums, and writes −g/(√v + ε).</summary>
    [Hook(Stage.Direction)]
    public readonly void Direction(ref SolverState<T> state)
    {
        Vectors.Multiply<T>(state.Gradient, state.Gradient, 1, state.Direction);
        Vectors.AddScaled<T>(_squares, 1, state.Direction);
        RootScaling.Divide<T>(state.Gradient, _squares, epsilon, -1, state.Direction);
    }

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public readonly void Persist(ref SolverState<T> state) => state.Archive.Keep("adagrad.squares", _squares.Span);
}
