using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>A struct or an object that the row makes, with a variable for each field.</summary>
internal sealed class ObjectSlot(Reader reader, ITypeSymbol type, string name, SyntaxNode syntax) : Slot
{
    private readonly Slot[] _parts = [.. type.Fields().Select(field => Create(reader, field.Type, name + Capital(NameOf(field)), syntax))];

    public Slot this[int position] => _parts[position];

    public override Value Get() => new Instance(type, [.. _parts.Select(static part => part.Get())]);

    public override void Set(Value value)
    {
        if (value.IsAbsent)
            return;

        var values = value is Instance instance ? instance.Fields : [.. type.Fields().Select(field => FieldOf(value, field))];
        for (int position = 0; position < _parts.Length; position++)
            _parts[position].Set(values[position]);
    }

    /// <summary>Gives each field its default. A span has none, so that it may come to refer to memory of any kind.</summary>
    public ObjectSlot Cleared()
    {
        foreach (var (part, field) in _parts.Zip(type.Fields(), static (part, field) => (part, field)))
            Clear(part, field.Type);

        return this;
    }

    private static string NameOf(IFieldSymbol field) =>
        field.AssociatedSymbol?.Name ?? (field.IsImplicitlyDeclared ? field.Name.Split('<', '>')[1] : field.Name);

    private void Clear(Slot part, ITypeSymbol held)
    {
        switch (part)
        {
            case ObjectSlot inner:
                inner.Cleared();
                break;
            case VariableSlot or TupleSlot:
                part.Set(held.IsReal() ? reader.Graph.Constant(0) : reader.Plain.Formula($"default({reader.Nameable(held).FullName()})", held));
                break;
        }
    }

    /// <summary>
    /// Takes a field from a struct of plain code. An object of plain code may be null or shared, and cannot be taken apart.
    /// </summary>
    private Value FieldOf(Value whole, IFieldSymbol field)
    {
        var member = field.AssociatedSymbol ?? field;
        if (type.IsValueType && reader.Project.CanName(member) && reader.Project.PositionOf(member) >= 0 && member.CanBeReferencedByName)
            return reader.Plain.Formula($"{Template.Input(0)}.{member.Name.Escaped()}", field.Type, reader.As(Kind.Object, whole));

        throw reader.Choices.MakePlain(type, new NotDifferentiableException(
            reader.Code.Syntax.GetLocation(),
            $"this mixes a '{type.Name}' of the data with one that depends on the variables. Make a new one from its members"));
    }
}
