using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Checking;

/// <summary>The diagnostics. Each id is stable and has a section in docs/diagnostics.md.</summary>
internal static class Rules
{
    private const string Category = "Composable";
    private const string Help = "docs/diagnostics.md#cmp";

    public static readonly DiagnosticDescriptor NotPartial = new(
        "CMP001",
        "The type must be partial",
        "'{0}' must be partial, so that the generator can add code to '{1}'",
        Category, DiagnosticSeverity.Error, true, helpLinkUri: Help + "001");

    public static readonly DiagnosticDescriptor SlotTaken = new(
        "CMP002",
        "Two components in one slot",
        "{0} and {1} both fill the {2} slot. Keep one of them.",
        Category, DiagnosticSeverity.Error, true, helpLinkUri: Help + "002");

    public static readonly DiagnosticDescriptor MissingPart = new(
        "CMP003",
        "A component lacks a part that it needs",
        "{0} needs {1}: {2}. {3}.",
        Category, DiagnosticSeverity.Error, true, helpLinkUri: Help + "003");

    public static readonly DiagnosticDescriptor Conflict = new(
        "CMP004",
        "Two components conflict",
        "{0} cannot work with {1}: {2}. {3}.",
        Category, DiagnosticSeverity.Error, true, helpLinkUri: Help + "004");

    public static readonly DiagnosticDescriptor BadValue = new(
        "CMP005",
        "A setting is out of range",
        "{0} of {1} must be {2}, but is {3}",
        Category, DiagnosticSeverity.Error, true, helpLinkUri: Help + "005");

    public static readonly DiagnosticDescriptor Malformed = new(
        "CMP006",
        "A component is malformed",
        "{0} is not a valid component: {1}",
        Category, DiagnosticSeverity.Error, true, helpLinkUri: Help + "006");

    public static readonly DiagnosticDescriptor NameClash = new(
        "CMP007",
        "A name clashes with generated code",
        "The name '{0}' is needed for {1}. Rename {2}.",
        Category, DiagnosticSeverity.Error, true, helpLinkUri: Help + "007");

    public static readonly DiagnosticDescriptor EmptyStage = new(
        "CMP008",
        "No component serves a stage",
        "No component has a hook for Stage.{0}, and no default fits. {1}.",
        Category, DiagnosticSeverity.Error, true, helpLinkUri: Help + "008");

    public static readonly DiagnosticDescriptor FileLocal = new(
        "CMP009",
        "The type cannot hold generated code",
        "'{0}' is confined to its file, and generated code is in another. Use 'internal' in place of 'file'.",
        Category, DiagnosticSeverity.Error, true, helpLinkUri: Help + "009");

    public static readonly DiagnosticDescriptor Unwise = new(
        "CMP010",
        "A combination is legal but unwise",
        "{0} works poorly with {1}: {2}",
        Category, DiagnosticSeverity.Info, true, helpLinkUri: Help + "010");

    public static readonly DiagnosticDescriptor NoSolver = new(
        "CMP011",
        "A component has no solver",
        "{0} does nothing, since '{1}' is not a solver. Add [Solver].",
        Category, DiagnosticSeverity.Warning, true, helpLinkUri: Help + "011");

    public static readonly DiagnosticDescriptor BadFormula = new(
        "CMP012",
        "A loss or objective has the wrong shape",
        "'{0}' cannot be a {1}: {2}",
        Category, DiagnosticSeverity.Error, true, helpLinkUri: Help + "012");

    public static readonly DiagnosticDescriptor NotDifferentiable = new(
        "CMP013",
        "An expression cannot be differentiated",
        "This cannot be differentiated: {0}",
        Category, DiagnosticSeverity.Error, true, helpLinkUri: Help + "013");

    public static readonly DiagnosticDescriptor NotPersisted = new(
        "CMP014",
        "An online component saves nothing",
        "{0} is online and has the field '{1}', but no hook at Stage.Persist. "
            + "Whatever it learns between steps is lost when a run is saved and resumed.",
        Category, DiagnosticSeverity.Info, true, helpLinkUri: Help + "014");

    public static readonly DiagnosticDescriptor StaysScalar = new(
        "CMP015",
        "Rows are not spread over vector lanes",
        "The rows of '{0}' are computed one at a time, with vector code only in inner loops: {1}",
        Category, DiagnosticSeverity.Info, true, helpLinkUri: Help + "015");

    public static readonly DiagnosticDescriptor TooLarge = new(
        "CMP016",
        "A formula is too large",
        "'{0}' is too large to differentiate: {1}. Put what repeats into a loop or a helper, and tables into fields.",
        Category, DiagnosticSeverity.Error, true, helpLinkUri: Help + "016");

    public static readonly DiagnosticDescriptor LostSlope = new(
        "CMP017",
        "A slope is lost in a loop",
        "In this loop '{0}' follows the variables only through comparisons, so its slope is lost. "
            + "If the loop searches for a root, call Roots.Find in its place.",
        Category, DiagnosticSeverity.Info, true, helpLinkUri: Help + "017");

    public static readonly DiagnosticDescriptor BadSlope = new(
        "CMP018",
        "A rule for a slope has the wrong shape",
        "'{0}' cannot be a [DerivativeOf] rule: {1}",
        Category, DiagnosticSeverity.Error, true, helpLinkUri: Help + "018");

    public static ImmutableArray<DiagnosticDescriptor> All { get; } =
    [
        NotPartial, SlotTaken, MissingPart, Conflict, BadValue, Malformed, NameClash, EmptyStage, FileLocal, Unwise, NoSolver,
        BadFormula, NotDifferentiable, NotPersisted, StaysScalar, TooLarge, LostSlope, BadSlope,
    ];
}
