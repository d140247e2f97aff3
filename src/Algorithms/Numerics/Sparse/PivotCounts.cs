namespace Composable.Authoring;

/// <summary>What a sparse factorisation expects of its pivots. A pivot is tiny if it is at most the tolerance times the terms that it sums.</summary>
public enum PivotRule
{
    /// <summary>Cholesky: the first pivot that is tiny or negative ends it, and it has failed.</summary>
    Positive,

    /// <summary>A variable whose pivot is tiny or negative is dropped. The solves give it 0.</summary>
    Semidefinite,

    /// <summary>
    /// A pivot may have either sign, and a variable with a tiny one is dropped. No rows are exchanged, so this suits a quasi-definite
    /// matrix, which has a factor in any order (Vanderbei 1995).
    /// </summary>
    Indefinite,
}

/// <summary>How a sparse factorisation ended.</summary>
public enum FactorStatus
{
    /// <summary>The factor can be used.</summary>
    Complete,

    /// <summary>A pivot was not finite, or not positive where it had to be.</summary>
    Failed,

    /// <summary>It was cancelled, or its time was up.</summary>
    Interrupted,
}

/// <summary>The outcome of a sparse factorisation. If it is complete and dropped nothing, the counts are the matrix's inertia.</summary>
public readonly record struct PivotCounts
{
    /// <summary>How it ended. The counts are 0 unless it is complete.</summary>
    public FactorStatus Status { get; internal init; }

    /// <summary>The positive pivots.</summary>
    public int Positive { get; internal init; }

    /// <summary>The negative pivots that were kept.</summary>
    public int Negative { get; internal init; }

    /// <summary>The variables that were dropped.</summary>
    public int Dropped { get; internal init; }
}
