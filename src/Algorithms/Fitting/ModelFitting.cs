using Composable.Presets;

namespace Composable;

/// <summary>Fits a model of your own without a declaration. The <c>Fit</c> method of a generated model calls these.</summary>
public static class ModelFitting
{
    /// <summary>Minimises a finite sum with the preset that suits its shape. The result says which ran.</summary>
    /// <param name="model">The model.</param>
    /// <param name="start">The first point. It is not changed.</param>
    /// <param name="options">The tolerance, budget, bounds and other settings.</param>
    /// <exception cref="ArgumentException">The model has no rows, or the start is not as long as its dimension.</exception>
    public static SolverResult<T> FitSum<T, TModel>(TModel model, ReadOnlySpan<T> start, SolverOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IFiniteSum<T>, IHessianProducts<T>
    {
        CheckShape(model, start);
        if (model.Rows < 1)
            throw new ArgumentException($"A model needs at least one row to be fitted, but its Rows is {model.Rows}.", nameof(model));

        return LbfgsSolver.Minimize(model, start, new(options ?? new()));
    }

    /// <summary>Minimises a function with the preset that suits its shape. The result says which ran.</summary>
    /// <param name="model">The function.</param>
    /// <param name="start">The first point. It is not changed.</param>
    /// <param name="options">The tolerance, budget, bounds and other settings.</param>
    /// <exception cref="ArgumentException">The start is not as long as the function's dimension.</exception>
    public static SolverResult<T> FitObjective<T, TModel>(TModel model, ReadOnlySpan<T> start, SolverOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IHessianProducts<T>
    {
        CheckShape(model, start);
        return LbfgsSolver.Minimize(model, start, new(options ?? new()));
    }

    private static void CheckShape<T, TModel>(TModel model, ReadOnlySpan<T> start)
        where TModel : IObjective<T>
    {
        if (model is null)
            throw new ArgumentNullException(nameof(model));
        if (model.Dimension != start.Length)
        {
            throw new ArgumentException(
                $"The start has {start.Length} values, but the model's Dimension is {model.Dimension}.", nameof(start));
        }
    }
}
