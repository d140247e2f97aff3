namespace Composable;

/// <summary>A fitted parameter. A weight of a linear model has the name of its column in the data.</summary>
public sealed record Coefficient
{
    internal Coefficient(string name, string? className, double value) => (Name, Class, Value) = (name, className, value);

    /// <summary>Such as <c>age</c>, <c>town=Ayr</c>, <c>column 3</c>, <c>feature 12</c> or <c>(intercept)</c>.</summary>
    public string Name { get; }

    /// <summary>For softmax, the class whose output it belongs to. Otherwise null.</summary>
    public string? Class { get; }

    /// <summary>Its value, in the data's own units.</summary>
    public double Value { get; internal init; }

    /// <summary>Its standard error. Null if none was found, or the data does not determine the value.</summary>
    public double? StandardError { get; internal init; }

    /// <summary>The lower end of its 95% confidence interval, if it has a standard error.</summary>
    public double? Lower { get; internal init; }

    /// <summary>The upper end of that interval.</summary>
    public double? Upper { get; internal init; }

    /// <summary>The chance of an estimate at least so far from 0 if the true value is 0. Null without a positive standard error.</summary>
    public double? PValue { get; internal init; }

    /// <summary>Its standard error by the sandwich, which holds under unequal noise too. Null without rows to compare.</summary>
    public double? RobustStandardError { get; internal init; }
}
