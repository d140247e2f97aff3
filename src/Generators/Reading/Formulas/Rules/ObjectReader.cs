using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads the structs and objects that a row makes, as their fields. The garbage collector sees none of them.</summary>
internal sealed class ObjectReader(Reader reader)
{
    /// <summary>The role of the call by which a constructor runs another.</summary>
    public const string ChainRole = "chain";

    public static IObjectOrCollectionInitializerOperation? InitializerOf(IOperation creation) => creation switch
    {
        IObjectCreationOperation made => made.Initializer,
        ITypeParameterObjectCreationOperation made => made.Initializer,
        _ => ((IWithOperation)creation).Initializer,
    };

    public static IMethodSymbol? ConstructorOf(IOperation creation, Scope scope) => creation is IObjectCreationOperation made
        ? made.Constructor is { } constructor ? scope.Types.Member(constructor) : null
        : (scope.TypeOf(creation) as INamedTypeSymbol)?.InstanceConstructors.FirstOrDefault(static one => one.Parameters.IsEmpty);

    public Value? Create(IOperation creation)
    {
        var (type, region) = (reader.TypeOf(creation)!, reader.OpenRegion(creation));
        if (region is { Kind: RegionKind.List })
            return Initialize(new FixedSlot(reader.Lists.Create((IObjectCreationOperation)creation, region)), InitializerOf(creation));

        bool isRead = creation is IWithOperation
            ? region is not null || (type.HasParts() && reader.Touches(creation))
            : reader.Scope.Site(creation).IsRead;
        if (!isRead)
            return null;

        var arguments = reader.Calls.Arguments((creation as IObjectCreationOperation)?.Arguments ?? []);
        var original = creation is IWithOperation copy ? reader.Read(copy.Operand) : null;
        Slot made = region is null ? NewStruct(creation, type, original) : NewObject(region, type, original);
        var site = reader.Scope.Site(creation);
        if (site.Targets is [{ Scope.Callee.HasThis: false }])
            made.Set(reader.Calls.Run(creation, site, arguments, null).Get());
        else if (original is null)
            reader.Calls.Run(creation, site, [made, .. arguments], type);

        return Initialize(made, InitializerOf(creation));
    }

    public Value Initialize(Slot made, IObjectOrCollectionInitializerOperation? initializer)
    {
        foreach (var item in initializer?.Initializers ?? [])
            reader.About(made, () => reader.Read(item));

        return made.Get();
    }

    /// <summary>Reads what a constructor does before its body.</summary>
    public void Prepare(Callee constructor)
    {
        var scope = reader.Scope;
        foreach (var (field, value, parameter) in constructor.Starts)
        {
            var first = value is null ? reader.SlotOf(parameter!).Get() : reader.Read(value);
            reader.Members.Field(reader.Frame.Self!, scope.This.Type!, scope.Types.Member(field)).Set(first);
        }

        if (constructor.Chained is null)
            return;

        var site = scope.Site(scope.Cause, ChainRole);
        if (!site.IsRead)
            throw new NotDifferentiableException(site.Fault ?? Refusals.Of(scope.Cause));

        reader.Calls.Run(scope.Cause, site, [reader.Frame.Self!, .. reader.Calls.Arguments(constructor.Chain?.Arguments ?? [])], scope.This.Type);
    }

    public Slot Field(Reference owner, IFieldSymbol field)
    {
        var address = Address(owner);

        // A field that no type of the region has is behind a cast that fails.
        return reader.Layouts.FieldsOf(owner.Region).TryGetValue(field, out var place)
            ? new StoredSlot(reader, place.Memory.Element, place.Memory.Cells, place.Start + address)
            : new FixedSlot(reader.Code.Nothing);
    }

    /// <summary>Where an object is, once it has proved not to be null.</summary>
    public Term Address(Reference owner) => reader.Code.NotNull(!owner.Tag.IsZero(), owner.Address);

    /// <summary>What <c>GetType</c> gives for an open object.</summary>
    public Value TypeOf(IOperation owner, ITypeSymbol result)
    {
        var layout = reader.Layouts.Of(reader.Scope.ShapeOf(owner), reader.TypeOf(owner)!, reader.Code.Depth);
        var held = (Reference)layout.Build(layout.Flatten(reader.Read(owner)));
        var tag = reader.Code.NotNull(!held.Tag.IsZero(), held.Tag);
        string types = string.Join(", ", held.Region.Types.Select(type => $"typeof({reader.Name(type)})"));
        return reader.Plain.Evaluate(result, holes => $"new[] {{ {types} }}[{holes.Take(tag)} - 1]", null, readsMemory: false);
    }

    /// <summary>Whether an object is of one of these types.</summary>
    public Term IsAny(Reference owner, Func<ITypeSymbol, bool> isWanted) => owner.Region.Types
        .Select((type, position) => isWanted(type) ? owner.Tag.IsEqualTo(owner.Tag.Of(position + 1)) : reader.Graph.Never)
        .Aggregate(reader.Graph.Never, static (any, next) => any | next);

    private StoredSlot NewStruct(IOperation creation, ITypeSymbol type, Value? original)
    {
        var made = reader.NewSlot(reader.Layouts.InParts(reader.Scope.ShapeOf(creation), type, reader.Code.Depth), "made");
        if (original is null)
            made.Clear();
        else
            made.Set(original);

        return made;
    }

    /// <summary>An object whose fields have their defaults, or else those of an original.</summary>
    public FixedSlot NewObject(Region region, ITypeSymbol type, Value? original)
    {
        // Even an object without fields has an address of its own.
        int words = Math.Max(1, reader.Layouts.FieldsOf(region).Values.Sum(static field => field.Memory.Cells.Length));
        var address = reader.Code.Allocate(reader.Graph.Integer(words));
        var made = new Reference(region, address, reader.Graph.Integer(region.Types.FindIndex(type.IsSame) + 1));
        foreach (var field in original is null ? [] : type.Lineage().SelectMany(ObjectTypes.Fields))
            Field(made, field).Set(reader.Members.Field(new FixedSlot(original!), type, field).Get());

        return new FixedSlot(made);
    }
}
