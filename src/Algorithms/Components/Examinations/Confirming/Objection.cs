using static System.FormattableString;

namespace Composable;

/// <summary>What speaks against calling a point a minimum.</summary>
internal enum Reason
{
    None,

    /// <summary>A lower point was found, and is now the anchor.</summary>
    LowerPoint,

    /// <summary>The budget ended before the point was confirmed.</summary>
    Unfinished,

    /// <summary>The generated value is not that of the user's method.</summary>
    UnlikeSource,

    /// <summary>The user's method gives two values for the same arguments.</summary>
    Unrepeatable,

    /// <summary>The value falls along a variable, and its slope does not say so.</summary>
    WrongSlope,

    /// <summary>The same, where the objective never writes that slope.</summary>
    UnwrittenSlope,

    /// <summary>No variable changes the value, as far as any probe reached.</summary>
    Flat,

    /// <summary>Variables cancel along a valley, and the rounding of that hides whether it falls.</summary>
    Cancelling,
}

/// <summary>A reason with its evidence.</summary>
/// <param name="Reason">What is wrong.</param>
/// <param name="Index">The row or the variable.</param>
/// <param name="Claimed">The generated value, or the slope that the gradient gives.</param>
/// <param name="Found">The method's own value, or the slope that the values give.</param>
internal readonly record struct Objection(Reason Reason, int Index = 0, double Claimed = 0, double Found = 0)
{
    /// <summary>The places that are not one row.</summary>
    public const int Penalty = -1, Whole = -2;

    private const string HandWrittenAdvice = "Check that entry of the gradient, for example with Check.Gradient. In a formula, "
        + "comparisons and rounding have no slope, so end a search for a root with a Newton step that always runs.";

    private const string FormulaAdvice = "Most likely it reaches the value through comparisons or rounding, which have no slope, as in a "
        + "bisection or a table without interpolation. End a search for a root with a Newton step that always runs, and round a jump off.";

    public bool IsRaised => Reason != Reason.None;

    public SolverStatus Status => Reason == Reason.Cancelling ? SolverStatus.PrecisionLimit : SolverStatus.Stalled;

    public StopCause Cause => Reason switch
    {
        Reason.UnlikeSource or Reason.Unrepeatable => StopCause.UnlikeSource,
        Reason.WrongSlope or Reason.UnwrittenSlope => StopCause.WrongSlope,
        Reason.Flat => StopCause.Flat,
        _ => StopCause.None,
    };

    public string Place => Index switch
    {
        Penalty => "in the penalty",
        Whole => "for the whole objective",
        _ => Invariant($"in row {Index}"),
    };

    /// <summary>The message of a run that this has stopped.</summary>
    /// <param name="isGenerated">Whether the gradient was generated from a formula.</param>
    public string Describe(bool isGenerated) => Reason switch
    {
        Reason.UnlikeSource => Invariant($"The generated code gives {Claimed:R} {Place}, but the model's own method gives {Found:R}. ")
            + "Unless the method depends on earlier calls, this is a fault in Composable: please report it.",
        Reason.Unrepeatable => Invariant($"The model's own method disagrees with itself {Place}: it gave {Claimed:R} and then {Found:R} ")
            + "at the same point. Draw any random numbers before the fit, and keep nothing from one call to the next.",
        Reason.WrongSlope => Invariant($"Values and slopes disagree for variable {Index}: its slope is given as {Claimed:G4}, ")
            + Invariant($"but the values change at the rate {Found:G4}. ") + (isGenerated ? FormulaAdvice : HandWrittenAdvice),
        Reason.UnwrittenSlope => Invariant($"The objective does not write gradient[{Index}], though its value depends on that variable."),
        Reason.Flat => "The objective is flat around this point: no variable changes its value. Start where the variables have an effect.",
        Reason.Cancelling => "The effects of some variables cancel so nearly that rounding hides whether there is a lower point. "
            + "Centre any column that is far from 0, such as dates or coordinates, and drop one of two that are nearly equal.",
        _ => throw new InvalidOperationException($"{Reason} does not stop a run."),
    };
}
