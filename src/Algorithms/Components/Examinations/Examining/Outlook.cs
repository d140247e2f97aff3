namespace Composable;

/// <summary>What a <see cref="LocalModel{T}"/> promises at the anchor, held against the tolerance and against rounding.</summary>
internal readonly struct Outlook<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The roundings of each variable within which a minimum cannot be placed.</summary>
    private const double Roundings = 100;

    /// <summary>At a minimum of 0, Newton's step promises between half of the value and all of it. This leaves a margin.</summary>
    private const double LeastShareAtZero = 0.25;

    private readonly Tolerances<T> _tolerances;
    private readonly double _size;
    private readonly double _stiffness;

    /// <summary>The largest share of its value by which the step moves a variable. Infinite if the model has no minimum.</summary>
    private readonly double _share;

    public Outlook(ref SolverState<T> state, in LocalModel<T> model, Tolerances<T> tolerances)
    {
        _tolerances = tolerances;
        _size = Math.Abs(state.AnchorValue);
        _stiffness = model.Stiffness;
        Promise = model.Promise;
        Slope = Vectors.Dot(state.ProjectedGradient, model.Newton);
        IsGradientSmall = tolerances.IsSmall(ref state);

        // The step's slope is twice its own promise, so any more was promised along directions that it leaves out.
        _share = Promise <= -Slope ? LargestShare(model.Newton, state.Anchor) : double.PositiveInfinity;
    }

    public double Promise { get; }

    /// <summary>The slope along the Newton step.</summary>
    public double Slope { get; }

    public bool IsGradientSmall { get; }

    /// <summary>A decrease that the tolerance lets pass.</summary>
    public double Negligible => Math.Max(_tolerances.Gradient * _size, Precision<T>.Noise(_size));

    /// <summary>
    /// A decrease that may be rounding error. Any more is progress, however small beside a constant in the value.
    /// </summary>
    public double Faint => Math.Max(_tolerances.Gradient * Math.Sqrt(_tolerances.Gradient) * _size, Precision<T>.Noise(_size));

    /// <summary>Whether the promise is within the tolerance.</summary>
    public bool IsFlat => Promise <= _tolerances.Gradient * _size;

    /// <summary>Whether the step is negligible for every variable.</summary>
    public bool IsShort => _share <= _tolerances.Step;

    /// <summary>
    /// Whether the step is negligible, if need be as a whole, since a variable near 0 has no size to compare with.
    /// </summary>
    public bool IsClose => IsShort
        || Promise <= Epsilon * Math.Sqrt(Epsilon) * _stiffness
        || Promise <= Math.Min(Epsilon * _stiffness, Precision<T>.Noise(_size));

    /// <summary>Whether a negligible step takes the value to about 0, beside which no promise is small.</summary>
    public bool IsAtZero => IsShort && IsGradientSmall && Promise >= LeastShareAtZero * _size;

    private static double Epsilon => Precision<T>.Epsilon;

    /// <summary>What it means that the step made no progress.</summary>
    public Finding Explain()
    {
        // A promise that is small only beside a constant in the value should have been kept.
        if (IsFlat && (Promise <= Faint || IsGradientSmall || _share <= Math.Sqrt(_tolerances.Step)))
            return Finding.Minimum;

        double grain = Roundings * Epsilon;
        double asked = Math.Min(_tolerances.Gradient, grain);
        if (_share <= _tolerances.Gradient || Promise <= asked * asked * _stiffness)
            return Finding.Resolved;

        double resolution = Math.Sqrt(Epsilon);
        bool isHidden = _share <= resolution || Promise <= Math.Max(resolution * _size, grain * grain * _stiffness);
        bool hasUnderflowed = T.IsSubnormal((_size + Promise).To<T>());
        return isHidden || hasUnderflowed ? Finding.Rounding : Finding.Unexplained;
    }

    private static double LargestShare(ReadOnlySpan<T> step, ReadOnlySpan<T> point)
    {
        double largest = 0;
        for (int j = 0; j < step.Length; j++)
        {
            if (step[j] != T.Zero)
                largest = Math.Max(largest, Math.Abs(step[j].ToDouble() / point[j].ToDouble()));
        }

        return largest;
    }
}
