using System.ComponentModel;

namespace Composable.Authoring;

/// <summary>Goes between a record of parameters and a point, for generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class NamedParameters
{
    /// <summary>The point of a start.</summary>
    /// <exception cref="ArgumentException">A parameter is not finite.</exception>
    public static double[] Start<TParameters, TModel>(TModel model, TParameters start)
        where TModel : INamedParameters<TParameters>
    {
        if (model is null)
            throw new ArgumentNullException(nameof(model));

        double[] point = model.ToPoint(start);
        ParameterNames.CheckStart(point, model.ParameterNames);
        return point;
    }

    /// <summary>A result with its parameters, and with their names in its message.</summary>
    public static FitResult<TParameters> Result<TParameters, TModel>(TModel model, SolverResult<double> result)
        where TModel : INamedParameters<TParameters> =>
        new(model.ToParameters(result.Point), result with { Message = ParameterNames.Insert(result.Message, model.ParameterNames) });

    /// <summary>The bounds that the limits of each parameter give.</summary>
    /// <exception cref="ArgumentException">Two limits are crossed, or one is NaN.</exception>
    public static Bounds Bounds(string[] names, ParameterBounds[] limits)
    {
        foreach (var (name, each) in names.Zip(limits))
        {
            if (!Composable.Bounds.LeaveRoom(each.Lower, each.Upper))
                throw new ArgumentException(Composable.Bounds.NoRoom($"The bounds of {name}", each.Lower, each.Upper), name);
        }

        return new(Array.ConvertAll(limits, static each => each.Lower), Array.ConvertAll(limits, static each => each.Upper));
    }
}
