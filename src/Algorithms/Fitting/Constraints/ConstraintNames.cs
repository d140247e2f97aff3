using static System.FormattableString;

namespace Composable;

/// <summary>The words in which the methods for constraints speak of them.</summary>
internal static class ConstraintNames
{
    public const string LeftFeasible = "The run left the feasible points and found no way back. The result is one of them, but no minimum.";

    /// <summary>A constraint as its author knows it.</summary>
    public static string Of(int row, int equalities) => row < equalities ? $"equality {row}" : $"inequality {row - equalities}";

    public static string Failure(string name, double violation) => Invariant($"{name} fails by {violation:G3}");

    public static string Infeasible(string failure) => $"No point near this one meets the constraints: {failure}. Another start may find one.";

    public static string LostInRounding(string failure) => $"Rounding error keeps the constraints from meeting the tolerance: {failure}.";

    public static string Stuck(string failure) => $"The violation has stopped falling: {failure}. Check that the constraints are smooth.";

    public static string NotFinite(string name) => $"The value of {name} is not finite at the start.";
}
