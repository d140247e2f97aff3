namespace Composable.Authoring;

/// <summary>What a <see cref="Check"/> found.</summary>
public sealed record CheckResult
{
    internal CheckResult(double error, double tolerance, string place)
    {
        Error = error;
        Passed = error <= tolerance;
        string verdict = Passed ? "Passed" : "Failed";
        Message = FormattableString.Invariant($"{verdict}: the worst relative error is {error:0.0e+0}, {place}.");
    }

    internal CheckResult(bool passed, double error, string message)
    {
        Passed = passed;
        Error = error;
        Message = message;
    }

    /// <summary>Whether the error is no more than rounding explains.</summary>
    public bool Passed { get; }

    /// <summary>The worst relative error.</summary>
    public double Error { get; }

    /// <summary>The verdict, and where the error is worst.</summary>
    public string Message { get; }

    /// <inheritdoc cref="Message"/>
    public override string ToString() => Message;
}
