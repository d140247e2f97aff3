namespace Composable.Tests.Support;

/// <summary>A user's struct around a linear problem, which does nothing but forward its public interfaces.</summary>
internal readonly struct Forwarder(LinearProblem<double> inner)
    : IClassDiagonals<double>, IClassSketches<double>, IGapEstimate<double>, IHessianSketch<double>, IKeptSlopes<double>, IL1Penalty<double>,
        ILinearColumns<double>, IMarginObjective<double>, IPartiallySeparable<double>, IQuadraticRows<double>, IRowCost, IRowPlacement,
        IRowSmoothness<double>, IRowWeights<double>, ISharedObjective
{
    public int Dimension => inner.Dimension;

    public int Rows => inner.Rows;

    public bool HasIntercept => inner.HasIntercept;

    public double L2 => inner.L2;

    public int Outputs => Linear.Outputs;

    public double MostCurvature => Linear.MostCurvature;

    public double NegligibleGap => ((IGapEstimate<double>)inner).NegligibleGap;

    public bool HasL1Penalty => ((IL1Penalty<double>)inner).HasL1Penalty;

    public double RowCost => ((IRowCost)inner).RowCost;

    public RowPlacement Placement => ((IRowPlacement)inner).Placement;

    public StopBallot? Ballot => ((ISharedObjective)inner).Ballot;

    public bool AreRowsQuadratic => Linear.AreRowsQuadratic;

    private IQuadraticRows<double> Linear => inner;

    private ILinearColumns<double> Columns => inner;

    private IMarginObjective<double> Margin => inner;

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) => inner.Evaluate(point, gradient);

    public double Evaluate(ReadOnlySpan<double> point, Batch<double> batch, Span<double> gradient) => inner.Evaluate(point, batch, gradient);

    public double Evaluate(ReadOnlySpan<double> point, Batch<double> batch, ReadOnlySpan<double> margins, Span<double> gradient) =>
        Margin.Evaluate(point, batch, margins, gradient);

    public int MarginCount(Batch<double> batch) => Margin.MarginCount(batch);

    public void Margins(ReadOnlySpan<double> vector, Batch<double> batch, Span<double> margins) => Margin.Margins(vector, batch, margins);

    public (double Value, double Slope) LossAlong(Batch<double> batch, ReadOnlySpan<double> margins, ReadOnlySpan<double> changes, double length) =>
        Margin.LossAlong(batch, margins, changes, length);

    public double PenaltyProduct(ReadOnlySpan<double> left, ReadOnlySpan<double> right) => Margin.PenaltyProduct(left, right);

    public void MultiplyHessian(ReadOnlySpan<double> point, Batch<double> batch, ReadOnlySpan<double> directions, Span<double> products) =>
        inner.MultiplyHessian(point, batch, directions, products);

    public double HessianDiagonal(ReadOnlySpan<double> point, Batch<double> batch, Span<double> diagonal, Span<double> rowSum) =>
        ((IHessianDiagonal<double>)inner).HessianDiagonal(point, batch, diagonal, rowSum);

    public void ClassDiagonals(ReadOnlySpan<double> point, Batch<double> batch, Span<double> diagonal, Span<double> rowSums, Span<double> totals) =>
        ((IClassDiagonals<double>)inner).ClassDiagonals(point, batch, diagonal, rowSums, totals);

    public double SketchHessian(ReadOnlySpan<double> point, Batch<double> batch, int rows, ref RandomSource random, Span<double> hessian) =>
        ((IHessianSketch<double>)inner).SketchHessian(point, batch, rows, ref random, hessian);

    public GapVerdict JudgeGap(
        ReadOnlySpan<double> point, double value, ReadOnlySpan<double> gradient, Constraints<double> constraints, double target, bool thorough) =>
        ((IGapEstimate<double>)inner).JudgeGap(point, value, gradient, constraints, target, thorough);

    public double EvaluateWithSlopes(ReadOnlySpan<double> point, Span<double> gradient, Span<double> slopes) =>
        ((IKeptSlopes<double>)inner).EvaluateWithSlopes(point, gradient, slopes);

    public void AddGradientChange(ReadOnlySpan<double> point, Batch<double> batch, ReadOnlySpan<double> slopes, Span<double> sums) =>
        ((IKeptSlopes<double>)inner).AddGradientChange(point, batch, slopes, sums);

    public void Prefetch(int row) => Linear.Prefetch(row);

    public QuadraticTerm RowTerm(int row) => Linear.RowTerm(row);

    public double SquaredRowNorm(int row) => Linear.SquaredRowNorm(row);

    public void RowCurvatures(ReadOnlySpan<double> point, Span<double> curvatures) => Columns.RowCurvatures(point, curvatures);

    public double ColumnCost(int variable) => Columns.ColumnCost(variable);

    public double ColumnProduct(int variable, ReadOnlySpan<double> vector) => Columns.ColumnProduct(variable, vector);

    public double ColumnSquares(int variable, ReadOnlySpan<double> scales) => Columns.ColumnSquares(variable, scales);

    public void AddColumn(int variable, double factor, ReadOnlySpan<double> scales, Span<double> vector) =>
        Columns.AddColumn(variable, factor, scales, vector);

    public double SketchClasses(ReadOnlySpan<double> point, int rows, ref RandomSource random, Span<double> blocks) =>
        ((IClassSketches<double>)inner).SketchClasses(point, rows, ref random, blocks);

    public void L1Weights(Span<double> weights) => ((IL1Penalty<double>)inner).L1Weights(weights);

    public void Support(ReadOnlySpan<int> rows, Span<double> marks) => ((IPartiallySeparable<double>)inner).Support(rows, marks);

    public void SharedCurvature(Span<double> diagonal) => ((IPartiallySeparable<double>)inner).SharedCurvature(diagonal);

    public void RowSmoothness(Span<double> constants) => ((IRowSmoothness<double>)inner).RowSmoothness(constants);

    public void RowWeights(Span<double> weights) => ((IRowWeights<double>)inner).RowWeights(weights);

    public double RowProduct(int row, ReadOnlySpan<double> vector) => Linear.RowProduct(row, vector);

    public (double First, double Second) RowProducts(int row, ReadOnlySpan<double> first, ReadOnlySpan<double> second) =>
        Linear.RowProducts(row, first, second);

    public void AddRow(int row, double factor, Span<double> vector) => Linear.AddRow(row, factor, vector);

    public void AddRow(int row, double firstFactor, Span<double> first, double secondFactor, Span<double> second) =>
        Linear.AddRow(row, firstFactor, first, secondFactor, second);

    public double RowSlope(int row, double output) => Linear.RowSlope(row, output);
}
