using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

// Calls of methods whose slopes a rule gives.
internal sealed partial class Analysis
{
    /// <summary>The method itself is only called, and is visited for what it writes.</summary>
    private Place CallRuled(IOperation site, IMethodSymbol method, Place[] operands, bool isInRule)
    {
        var rule = _project.Slopes.For(method)!;
        Place[] frozen = [.. operands.Select(static _ => Place.Of(Shape.None))];
        Call(new Invocation(site, method, frozen) { Role = "value of " + SlopeReader.Role(rule), IsPlain = true, IsInRule = true });
        if (!operands.Any(static operand => operand.Read().Carries))
            return Place.Of(Shape.None);

        if (!isInRule && _project.Slopes.For(rule) is not null)
            CallRuled(site, rule, operands, isInRule: true);
        else
            Call(new Invocation(site, rule, isInRule ? frozen : operands) { Role = SlopeReader.Role(rule), IsPlain = isInRule, IsInRule = true });

        return Place.Of(Shape.Varying);
    }
}
