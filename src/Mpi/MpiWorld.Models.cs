namespace Composable;

// Models of the user's own whose rows are spread over the ranks.
public sealed partial class MpiWorld
{
    // The constraints in float keep every call that release 0.1.0 accepts with the overload that adds objectives up.

    /// <summary>One model over the rows of all ranks, in double. No row is sent anywhere.</summary>
    /// <param name="model">
    /// A <c>[FiniteSum]</c> or <c>[LeastSquares]</c> model of this rank's rows, of which there may be none. Every rank has the same
    /// penalty, and it counts once.
    /// </param>
    /// <exception cref="ArgumentException">The ranks' models differ in dimension, or have no rows or too many between them.</exception>
    public SpreadSum<double> Sum<TModel>(TModel model)
        where TModel : IFiniteSum<double>, IHessianProducts<double>, IFiniteSum<float>, IHessianProducts<float> =>
        Sum<double, TModel>(model);

    /// <summary>One model over the rows of all ranks, in either precision, and for a sum that is written by hand too.</summary>
    /// <param name="model">This rank's rows, of which there may be none. Every rank has the same penalty, and it counts once.</param>
    /// <exception cref="ArgumentException">The ranks' models differ in dimension, or have no rows or too many between them.</exception>
    /// <exception cref="NotSupportedException">A rank's model has an L1 penalty.</exception>
    public SpreadSum<T> Sum<T, TModel>(TModel model)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IFiniteSum<T>, IHessianProducts<T>
    {
        IFiniteSum<T> sum = model ?? throw new ArgumentNullException(nameof(model));
        CheckSame(sum.Dimension, "variables", nameof(model));
        if (Gather<bool>(sum is IL1Penalty<T> { HasL1Penalty: true }).Any(static one => one[0]))
            throw new NotSupportedException("A model that is spread over ranks cannot carry an L1 penalty.");
        if (Gather<bool>(HasConstraints(sum)).Any(static one => one[0]))
            throw new NotSupportedException("A model that is spread over ranks cannot carry equalities or inequalities.");

        long[] counts = [.. Gather<long>(sum.Rows).Select(static one => one[0])];
        long rows = counts.Sum();
        if (counts.Min() < 0 || rows < 1 || rows > Array.MaxLength)
        {
            throw new ArgumentException(
                $"The ranks need from 1 to {Array.MaxLength} rows in all, but they have {string.Join(", ", counts)}.", nameof(model));
        }

        // Solvers decide by the cost, so it must be the same on all ranks.
        double work = sum is IRowCost known && sum.Rows > 0 ? known.RowCost * sum.Rows : 0;
        return new SpreadSum<T>(this, sum, (IHessianProducts<T>)sum, firstRow: (int)counts[..Rank].Sum())
        {
            Rows = (int)rows,
            RowCost = Gather<double>(work).Sum(static one => one[0]) / rows,
            HasSource = Gather<bool>(sum is ISourceTerms source && source.SourceRows == sum.Rows).All(static one => one[0]),
        };
    }

    private static bool HasConstraints(object model) =>
        model is IConstraintFunctions { EqualityCount: > 0 } or IConstraintFunctions { InequalityCount: > 0 };
}
