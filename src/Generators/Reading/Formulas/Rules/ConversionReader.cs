using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads conversions.</summary>
internal sealed class ConversionReader(Reader reader)
{
    public Value? Read(IConversionOperation cast)
    {
        var (operand, from, to) = (cast.Operand, reader.TypeOf(cast.Operand), reader.TypeOf(cast));
        if (to is null || operand is IThrowOperation)
            return operand is IThrowOperation ? reader.Read(operand) : null;

        if (Operators.UserMethod(cast, reader.Scope) is not null)
        {
            var site = reader.Scope.Site(cast);
            return site.IsRead ? reader.Calls.Run(cast, site, [new FixedSlot(reader.Read(operand))], null).Get() : null;
        }

        if (operand is IDefaultValueOperation && from.IsSame(to) || (from is null && operand.ConstantValue is { HasValue: true, Value: null }))
            return reader.Expressions.Default(to);

        // Only the whole has a type, so only the whole can be copied.
        if (from is null || Operands.IsTargetTyped(operand))
            return reader.Expressions.ByRule(operand) is { } value ? Convert(value, from, to) : null;

        if (from.IsValueType && !to.IsValueType && reader.OpenRegion(cast) is { Kind: RegionKind.Object } box)
            return reader.Objects.NewObject(box, from, reader.Read(operand)).Get();

        bool hasRule = Conversions.Classify(reader.Project, from, to) switch
        {
            Cast.Same or Cast.Items => true,
            Cast.Number when to.Holds() != Kind.Object => true,
            Cast.Up when to.HasView() => true,
            Cast.Plain => false,
            _ => reader.Touches(cast),
        };
        if (!hasRule)
            return null;

        var given = reader.Read(operand);
        return cast.IsTryCast ? TryCast(given, from, to) : Convert(given, from, to, cast.IsChecked);
    }

    public Value Convert(Value value, ITypeSymbol? from, ITypeSymbol to, bool isChecked = false)
    {
        if (value.IsAbsent)
            return value;

        switch (Conversions.Classify(reader.Project, from, to))
        {
            case Cast.Same:
                return value;
            case Cast.Number when to.IsReal() && from.Holds() is Kind.Real or Kind.Integer:
                return reader.Rounded(to, reader.As(Kind.Real, value));
            case Cast.Number:
                // A cast to an integer is flat, so it may take what depends on the variables.
                var refusal = to.SpecialType == SpecialType.System_Decimal ? Refusals.Conversion(reader.Code.Syntax) : null;
                string Spell(Holes holes) => $"{(isChecked ? "checked" : "unchecked")}(({reader.Name(to)}){holes.Take(value, from!)})";
                return reader.Plain.Evaluate(to, Spell, refusal, canThrow: isChecked, readsMemory: false);
            case Cast.Items:
                var (sources, targets) = (reader.Project.Parts(from!), reader.Project.Parts(to));
                var items = reader.Members.Split(value, from!);
                return new Items([.. items.Select((item, index) => Convert(item, sources[index].Type, targets[index].Type, isChecked))]);
            case Cast.Nullable:
                return Nullable(value, from!, to, isChecked);
            case Cast.Up when to.IsSpan() && (value is View || to.HasView()):
                return reader.Spans.ViewOrEmpty(value, from!) with { Exists = null };
            case Cast.Up when value is not Scalar:
                return value;
            case Cast.Down when value is not Scalar:
                var fits = reader.Patterns.Narrow(value, from!, to)!.Value.Test;
                reader.Code.ThrowIf(reader.Expressions.Exists(value, from!) & !fits, "The object is not of this type.", nameof(InvalidCastException));
                return value;
            default:
                return reader.Plain.Cast(value, from!, to, Refusals.Conversion(reader.Code.Syntax));
        }
    }

    private Value TryCast(Value value, ITypeSymbol from, ITypeSymbol to)
    {
        string Spell(Holes holes) => $"(object){holes.Take(value, from)} as {reader.Name(to)}";
        if (value is Scalar or Items)
            return reader.Plain.Evaluate(to, Spell, Refusals.Conversion(reader.Code.Syntax));

        if (value is not Reference { Region.Kind: RegionKind.Object } held)
            return value;

        var (fits, zero) = (reader.Patterns.Narrow(value, from, to)!.Value.Test, reader.Graph.Integer(0));
        return new Reference(held.Region, fits.Choose(held.Address, zero), fits.Choose(held.Tag, zero));
    }

    private Value Nullable(Value value, ITypeSymbol from, ITypeSymbol to, bool isChecked)
    {
        var exists = reader.Expressions.Exists(value, from);
        if (!to.IsNullable())
            reader.Code.ThrowIf(!exists, "Nullable object must have a value.", nameof(InvalidOperationException));

        // The content of a null is its type's default, which converts without harm.
        var content = Convert(reader.Expressions.Content(value, from), from.Underlying(), to.Underlying(), isChecked);
        return to.IsNullable() ? new Items([exists, content]) : content;
    }
}
