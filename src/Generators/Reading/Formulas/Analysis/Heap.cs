using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The first operation by which a row may change what outlives it.</summary>
/// <param name="Cause">The operation.</param>
/// <param name="Reason">What the hint says of it.</param>
/// <param name="IsSerial">Whether two threads must not do that at once.</param>
internal sealed record SharedWrite(IOperation Cause, string Reason, bool IsSerial);

/// <summary>The facts of the analysis, and the few ways in which they grow. No fact is ever taken back.</summary>
internal sealed class Heap(Project project)
{
    /// <summary>Whether a fact was added since this was last cleared.</summary>
    public bool HasGrown { get; set; }

    /// <summary>Whether it is known what carries the variables, so that all else can be left to plain code.</summary>
    public bool IsSettled { get; set; }

    /// <summary>The scope that is being walked.</summary>
    public Scope Scope { get; set; } = null!;

    /// <summary>Whether the writes that are noted now are made under a lock of the library's.</summary>
    public bool IsSynchronized { get; set; }

    public SharedWrite? Write { get; private set; }

    /// <summary>Whether a plain array of reals may be written, so that a copy of one in scratch could go stale.</summary>
    public bool ChangesPlainReals { get; private set; }

    public Shape Join(Shape a, Shape b)
    {
        if (a.Parts is not null || b.Parts is not null)
        {
            int count = Math.Max(a.Parts?.Length ?? 0, b.Parts?.Length ?? 0);
            var parts = Enumerable.Range(0, count).Select(part => Join(a.Part(part), b.Part(part))).ToArray();
            return a.Parts is { } known && known.SequenceEqual(parts) ? a : new Shape(Traits.None, Parts: parts);
        }

        if (a.Region is { } first && b.Region is { } second && first != second)
            Merge(first, second);

        var joined = new Shape(a.Traits | b.Traits, a.Made ?? b.Made);
        return joined == a ? a : joined;
    }

    /// <summary>Gives a variable its first value.</summary>
    public void Fill(Variable variable, Shape value)
    {
        var joined = Join(variable.Shape, value.As(variable.Type));
        HasGrown |= !ReferenceEquals(joined, variable.Shape);
        variable.Shape = joined;
        CheckMixture(joined, variable.Type);
    }

    public void Assign(Variable variable, Shape value, IOperation cause)
    {
        Fill(variable, value);
        HasGrown |= !variable.IsAssigned;
        variable.AssignedAt ??= cause;
        NoteEffect(variable.Owner);
    }

    /// <summary>Makes a variable another name for a place. Repeated in each round, this passes values both ways.</summary>
    public void Refer(Variable variable, Place place)
    {
        Fill(variable, place.Read());
        if (variable.AssignedAt is { } cause)
            place.Write(variable.Shape, cause);
    }

    public Place PlaceOf(Variable variable) => new(() => variable.Shape, (value, cause) => Assign(variable, value, cause));

    /// <summary>A field of an object, or its elements if the field is null.</summary>
    public Place PlaceIn(Shape owner, IFieldSymbol? field, ITypeSymbol? type) =>
        new(() => Load(owner, field).As(type), (value, cause) => Store(owner, field, type, value, cause));

    /// <summary>What the elements of an array, a list or a query may be.</summary>
    public Shape Items(Shape owner) => Load(owner, null);

    /// <summary>Puts a value into an object as it is made.</summary>
    public void Hold(Region region, IFieldSymbol? field, Shape value)
    {
        region = region.Root;
        Fill(Member(region, field), value);
        if (value.Carries)
            Carry(region);
        if (region.Escape is not null || (IsSettled && !region.IsOpen))
            Escape(value, () => region.Escape ?? Refusals.ForeignWrite(region.Origin));
    }

    public void Carry(Region region)
    {
        HasGrown |= !region.Root.Carries;
        region.Root.Carries = true;
    }

    /// <summary>Notes that plain code uses a value, which must then be what C# makes.</summary>
    public void Escape(Shape shape, Func<Refusal> cause)
    {
        foreach (var part in shape.Parts ?? [])
            Escape(part, cause);

        if (shape.Region is not { Escape: null } region)
            return;

        HasGrown = true;
        region.Escape = cause();
        foreach (var held in region.Fields.Values.Append(region.Items))
            Escape(held.Shape, cause);
    }

    public void Box(Variable variable, Func<Refusal> cause)
    {
        variable.IsBoxed = true;
        Escape(variable.Shape, cause);
    }

    /// <summary>Notes that code without source may write into an object.</summary>
    public void Change(Shape owner, ITypeSymbol? type, IOperation cause, string reason)
    {
        foreach (var part in owner.Parts ?? [])
            Change(part, null, cause, reason);

        NoteWrite(owner, type.Item(), cause, reason);
        if (owner.Region is { HoldsUnknown: false } region)
        {
            HasGrown = true;
            region.HoldsUnknown = true;
        }
    }

    public void ChangeModel(IOperation cause, string reason)
    {
        if (Write is null || (!Write.IsSerial && !IsSynchronized))
            Write = new SharedWrite(cause, reason, IsSerial: !IsSynchronized);

        NoteEffect(null);
    }

    /// <summary>Marks the scopes on the way here for which a write to what this one made can be seen from outside.</summary>
    public void NoteEffect(Scope? owner)
    {
        for (var scope = Scope; scope is not null && owner?.IsCalledFrom(scope) != true; scope = scope.Caller)
            scope.HasEffects = true;
    }

    /// <summary>
    /// A variable that holds now scratch and now other memory gets a copy of that in scratch. This is right only for reals and
    /// objects that nobody writes. Any other mixture is left to plain code.
    /// </summary>
    public void CheckMixture(Shape shape, ITypeSymbol? type)
    {
        if (shape.Parts is { } parts && type.HasParts())
        {
            foreach (var (part, declared) in parts.Zip(project.Parts(type!), static (part, declared) => (part, declared)))
                CheckMixture(part, declared.Type);
        }

        if (shape.Region is not { } region)
            return;

        if (shape.Has(Traits.Point))
            Carry(region);

        bool canCopy = region.Carries && (region.Kind == RegionKind.Object
            ? region.Types is [var only] && only.IsSame(type) && project.IsValueLike(only)
            : region.Kind == RegionKind.Array && IsMadeOfNumbers(type.Element()) && type.Rank() <= 2 && !ChangesPlainReals);
        if (canCopy && shape.Has(Traits.Plain) && region.Kind == RegionKind.Object)
        {
            foreach (var field in type!.Lineage().SelectMany(ObjectTypes.Fields))
                Hold(region, field, Load(shape with { Made = null }, field));
        }
        if (IsSettled && shape.Has(Traits.Plain) && !canCopy)
            Escape(shape, () => Refusals.Mixed(region.Origin));
    }

    private static bool IsMadeOfNumbers(ITypeSymbol? type) => type.IsReal() || (type.HasParts() && type!.IsUnmanagedType);

    private static Variable Member(Region region, IFieldSymbol? field)
    {
        if (field is null)
            return region.Items;

        if (!region.Fields.TryGetValue(field, out var variable))
        {
            variable = new Variable(null, field.Type) { Shape = Shape.Null.As(field.Type) };
            region.Fields[field] = variable;
        }

        return variable;
    }

    private Shape Load(Shape owner, IFieldSymbol? field)
    {
        var region = owner.Region;
        var held = region is null ? Shape.None : Member(region, field).Shape;
        bool isUnknown = owner.Has(Traits.Foreign) || region is { HoldsUnknown: true } || (field is null && region?.Kind == RegionKind.Object);
        var outside = owner.Has(Traits.Point) ? Shape.Varying
            : isUnknown ? Shape.Unknown
            : owner.Has(Traits.Shared) || region is { IsShared: true } ? Shape.Shared
            : Shape.None;
        return Join(held, outside);
    }

    private void Store(Shape owner, IFieldSymbol? field, ITypeSymbol? type, Shape value, IOperation cause)
    {
        NoteWrite(owner, field is null ? type : null, cause, "this changes the model's own data");
        if (owner.Region is { } region)
            Hold(region, field, value);
        if (owner.Has(Traits.Plain))
            Escape(value, () => Refusals.Of(cause));
    }

    private void NoteWrite(Shape owner, ITypeSymbol? element, IOperation cause, string reason)
    {
        if (owner.Has(Traits.Shared) || owner.Region is { IsShared: true })
            ChangeModel(cause, reason);
        if (owner.Has(Traits.Plain) || owner.Region is not null)
            NoteEffect(owner.Has(Traits.Plain) ? null : owner.Region!.Maker);

        bool isOfPlainReals = owner.Has(Traits.Plain) && IsMadeOfNumbers(element);
        HasGrown |= isOfPlainReals && !ChangesPlainReals;
        ChangesPlainReals |= isOfPlainReals;
    }

    private void Merge(Region kept, Region other)
    {
        HasGrown = true;
        other.MergeInto(kept);
        kept.Carries |= other.Carries;
        kept.IsShared |= other.IsShared;
        kept.IsMadeByRow |= other.IsMadeByRow;
        kept.HoldsUnknown |= other.HoldsUnknown;
        kept.Maker = kept.Maker == other.Maker ? kept.Maker : null;
        kept.Types.AddRange(other.Types.Where(type => !kept.Types.Exists(type.IsSame)).ToList());
        kept.Closures.AddRange(other.Closures);

        // Elements of different types cannot share a variable, so nothing is known of them any more.
        bool isAlike = kept.Kind == other.Kind && kept.Items.Type.IsSame(other.Items.Type) && kept.Type.Rank() == other.Type.Rank();
        kept.HoldsUnknown |= !isAlike;
        if (isAlike)
            Hold(kept, null, other.Items.Shape);
        else
            Escape(other.Items.Shape, () => Refusals.Mixed(other.Origin));

        foreach (var field in other.Fields.ToList())
            Hold(kept, (IFieldSymbol)field.Key, field.Value.Shape);

        if (other.Escape is not null || !isAlike)
            Escape(new Shape(Traits.None, kept), () => other.Escape ?? Refusals.Mixed(other.Origin));
    }
}
