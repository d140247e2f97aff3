namespace Composable;

/// <summary>A point of the interior-point method, with all that its values give. Everything is scaled, except <see cref="Violation"/>.</summary>
internal sealed class Iterate(int variables, int constraints)
{
    /// <summary>The variables x, and then a slack s for each constraint.</summary>
    public double[] Point { get; } = new double[variables + constraints];

    /// <summary>The distance to each of the <see cref="Walls"/>. It is positive even where the point has rounded onto the wall.</summary>
    public double[] Distances { get; } = new double[2 * (variables + constraints)];

    /// <summary>∇f, with 0 for a fixed variable.</summary>
    public double[] Gradient { get; } = new double[variables];

    /// <summary>c(x).</summary>
    public double[] Constraints { get; } = new double[constraints];

    /// <summary>c(x) − s.</summary>
    public double[] Gaps { get; } = new double[constraints];

    public Span<double> Variables => Point.AsSpan(0, variables);

    /// <summary>f(x).</summary>
    public double Value { get; set; }

    /// <summary>Σ|xⱼ·∂f/∂xⱼ|, which estimates the size of the terms that f adds up.</summary>
    public double Terms { get; set; }

    /// <summary>The barrier function, before it is multiplied by μ.</summary>
    public double Barrier { get; set; }

    /// <summary>θ = Σ|cᵢ − sᵢ|.</summary>
    public double Infeasibility { get; set; }

    /// <summary>The most by which a constraint fails, in the user's units.</summary>
    public double Violation { get; set; }

    /// <summary>Whether each constraint holds to the tolerance.</summary>
    public bool IsFeasible { get; set; }
}
