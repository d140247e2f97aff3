using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads a call of a method that has a rule: the method is called for its value, and the rule is read for its slopes.</summary>
/// <remarks>
/// Second derivatives come from the rule's own first ones. No third are taken, so within a rule the next rule is only called.
/// That also ends the reading of a rule that calls its own method.
/// </remarks>
internal sealed class SlopeReader(Reader reader, IOperation call)
{
    /// <summary>The role of a rule's call, at an operation that calls its method.</summary>
    public static string Role(IMethodSymbol rule) => "slope " + rule.ToDisplayString();

    public Value Apply(IMethodSymbol method, Value[] arguments) => Apply(method, arguments, reader.Scope.IsInRule);

    private Value Apply(IMethodSymbol method, Value[] arguments, bool isInRule)
    {
        var rule = reader.Project.Slopes.For(method)!;
        var values = Numbers(Call(method, arguments, null));
        var site = reader.Scope.Site(call, Role(rule));
        var slopes = Numbers(
            isInRule ? Call(rule, arguments, null)
            : reader.Project.Slopes.For(rule) is not null ? Apply(rule, arguments, isInRule: true)
            : site.IsRead ? reader.Calls.Run(call, site, [.. arguments.Select(static argument => new FixedSlot(argument))], null).Get()
            : Call(rule, arguments, site.Fault ?? Refusals.NoRule(call.Syntax, rule)));
        Term[] reals = [.. SlopeRules.Reals(method).Select(position => reader.As(Kind.Real, arguments[position]))];
        for (int index = 0; index < slopes.Length; index++)
            values[index / reals.Length] -= reals[index % reals.Length].Call(Primitives.Table.Linear, -slopes[index]);

        return values is [var only] ? only : new Items([.. values.Select(static value => (Value)value)]);
    }

    private Term[] Numbers(Value result) => [.. (result is Items tuple ? tuple.All : [result]).Select(number => reader.As(Kind.Real, number))];

    private Value Call(IMethodSymbol method, Value[] arguments, Refusal? refusal)
    {
        var project = reader.Project;
        string start = project.CanName(method) ? $"{reader.Name(method.ContainingType)}.{method.Name.Escaped()}("
            : project.Accessors.For(method) is { } accessor ? accessor + "(default, "
            : throw new NotDifferentiableException(Speller.Hidden(reader, call.Syntax, method.Name));
        string Spell(Holes holes) => $"{start}{string.Join(", ", method.Parameters.Select(one => holes.Take(arguments[one.Ordinal], one.Type)))})";
        return reader.Plain.Evaluate(method.ReturnType, Spell, refusal);
    }
}
