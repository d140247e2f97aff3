namespace Composable;

/// <summary>A column of numbers. As a feature, a gap gets the column's mean.</summary>
/// <param name="source">The column, with its mean if it is a model's.</param>
/// <param name="isForModel">Whether the mean is given, and not to be found.</param>
/// <param name="cell">Gives the number in the cursor's row.</param>
/// <param name="largest">The largest number that the data set's type holds.</param>
internal sealed class NumberStore(SourceColumn source, bool isForModel, Func<double> cell, double largest) : ScalarStore(source)
{
    private readonly List<double> _values = [];
    private double _fetched;

    public override int Width => 1;

    public override double this[int row] => _values[row];

    public override CellState Fetch()
    {
        _fetched = cell();
        return StateOf(_fetched, largest);
    }

    public override void Keep() => _values.Add(_fetched);

    public override void Complete()
    {
        if (isForModel)
            return;

        double mean = _values.Where(static value => !double.IsNaN(value)).DefaultIfEmpty().Average();
        Source = Source with { Mean = double.IsFinite(mean) ? mean : 0 };
    }

    public override void Gather(int row, int first, List<int> indices, List<double> values)
    {
        double value = double.IsNaN(_values[row]) ? Source.Mean : _values[row];
        if (value == 0)
            return;

        indices.Add(first);
        values.Add(value);
    }
}
