namespace Composable;

/// <summary>A variable of a <see cref="CoordinateModel{T, TFactor}"/>. It fills one cache line.</summary>
internal struct Coordinate
{
    /// <summary>Its line of the factor.</summary>
    public int Line;

    /// <summary>Its place in the <see cref="FaceGram{T, TFactor}"/> plus one, or 0 if it has none.</summary>
    public int GramPlace;

    public double Value;

    /// <summary>The smooth part's slope is Offset + Diagonal·Value + the line's product with the image.</summary>
    public double Offset;

    public double Diagonal;

    /// <summary>The whole second derivative, which is above 0.</summary>
    public double Curvature;

    /// <summary>The factor of the absolute value.</summary>
    public double Weight;

    public double Low;

    public double High;

    public readonly bool IsFree => Value > Low && Value < High && (Value != 0 || Weight == 0);

    /// <summary>The slope of the penalty, where the variable is free.</summary>
    public readonly double Pull => Value < 0 ? -Weight : Weight;

    /// <summary>One of the run's variables, in a model whose image starts at 0. Its curvature is still to be set.</summary>
    public static Coordinate AtAnchor<T>(ref SolverState<T> state, int variable, double diagonal)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var constraints = state.Constraints;
        T value = state.Anchor[variable];
        var (low, high) = constraints.IsActive ? constraints.Walls(variable, value) : (T.NegativeInfinity, T.PositiveInfinity);
        return new Coordinate
        {
            Line = variable,
            Value = value.ToDouble(),
            Offset = state.AnchorGradient[variable].ToDouble() - (diagonal * value.ToDouble()),
            Diagonal = diagonal,
            Weight = constraints.IsActive ? constraints.L1Weights[variable].ToDouble() : 0,
            Low = low.ToDouble(),
            High = high.ToDouble(),
        };
    }

    /// <summary>The signed distance to the next bound or zero in a direction.</summary>
    public readonly double Room(double direction) => Weight > 0 && Value * direction < 0
        ? (direction < 0 ? Math.Max(Low, 0) : Math.Min(High, 0)) - Value
        : (direction < 0 ? Low : High) - Value;

    /// <summary>The value after a change, or exactly the next bound or zero if that is in the way.</summary>
    public readonly double Moved(double change)
    {
        double room = Room(change);
        if (Math.Abs(change) < Math.Abs(room))
            return Value + change;

        double bound = change < 0 ? Low : High;
        return room == bound - Value ? bound : 0;
    }

    /// <summary>For a variable that a bound or a zero holds, how much its slope would have to change to free it.</summary>
    public readonly double Slack(double slope)
    {
        double upwards = Value >= High ? double.PositiveInfinity : slope + (Value < 0 ? -Weight : Weight);
        double downwards = Value <= Low ? double.PositiveInfinity : (Value > 0 ? -Weight : Weight) - slope;
        return Math.Min(upwards, downwards);
    }
}
