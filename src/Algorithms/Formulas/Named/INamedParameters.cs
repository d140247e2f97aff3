namespace Composable;

/// <summary>A model whose variables are the members of a record. The generator implements this for one whose methods take such a record.</summary>
/// <typeparam name="TParameters">The record.</typeparam>
public interface INamedParameters<TParameters> : IParameterNames
{
    /// <summary>The record with a point's values, which are in the order of its members.</summary>
    /// <exception cref="ArgumentException">The point has the wrong length.</exception>
    TParameters ToParameters(ReadOnlySpan<double> point);

    /// <summary>The values of the record's members, in their order.</summary>
    double[] ToPoint(TParameters parameters);
}
