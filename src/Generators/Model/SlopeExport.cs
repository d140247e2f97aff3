namespace Composable.Generators.Model;

/// <summary>What a library's build adds for one <c>[DerivativeOf]</c> rule, so that other projects can use it without its source.</summary>
/// <param name="Name">The name of its public class.</param>
/// <param name="Source">That class, and a struct whose formula is the rule.</param>
/// <param name="Formula">The struct's formula, whose gradient holds the second derivatives.</param>
internal sealed record SlopeExport(string Name, string Source, Formula Formula);
