using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>
/// Takes code as plain C#, which may do anything but has no derivative. The refusal that comes with it is reported if one of its
/// inputs turns out to depend on the variables.
/// </summary>
internal sealed class PlainReader(Reader reader)
{
    public Value Expression(IOperation operation)
    {
        var (refusal, type) = (Blame(operation), reader.TypeOf(operation));
        bool isUnwrittenList = operation is { IsImplicit: true } and (IArrayCreationOperation or ICollectionExpressionOperation);
        if (isUnwrittenList && operation.Syntax is not InitializerExpressionSyntax)
            return Listed(operation, type!, refusal);

        // What else the compiler inserts has the text of its operand or of its parent.
        if (operation.Syntax is not (ExpressionSyntax or StatementSyntax) || (operation.IsImplicit && operation is IInstanceReferenceOperation))
            throw new NotDifferentiableException(refusal);

        bool isUsed = !type.IsVoid() && operation.Parent is not IExpressionStatementOperation;
        return new Copier(reader, operation, refusal).Copy(isUsed ? type : null, text => operation switch
        {
            { Syntax: InitializerExpressionSyntax } => $"new {reader.Name(type!)} {text}",
            IUnaryOperation { OperatorKind: UnaryOperatorKind.True } => $"({text}) ? true : false",
            IConversionOperation { IsImplicit: true } when type.IsFloat() => $"(float)({text})",
            _ => text,
        });
    }

    public void Statement(IOperation statement, Refusal refusal)
    {
        if (statement.Syntax is not StatementSyntax && statement is not IThrowOperation)
            throw new NotDifferentiableException(refusal);

        new Copier(reader, statement, refusal).Copy(null, static text => text);
    }

    /// <summary>Whether a value matches a pattern, or the constant of a label.</summary>
    public Term Pattern(Value value, ITypeSymbol type, IOperation pattern)
    {
        var copier = new Copier(reader, pattern, Refusals.Of(pattern));
        return reader.As(Kind.Flag, copier.Copy(reader.Project.Flag, text => $"{copier.Holes.Take(value, type)} is {text}"));
    }

    /// <summary>An expression that the reader writes itself, and that changes nothing.</summary>
    /// <param name="type">Its type.</param>
    /// <param name="spell">Gives its text.</param>
    /// <param name="refusal">What to say if it takes the variables, or null if it is flat.</param>
    /// <param name="canThrow">Whether it must run even if its value is not needed.</param>
    /// <param name="readsMemory">Whether a write to the model may change its value.</param>
    public Value Evaluate(ITypeSymbol type, Func<Holes, string> spell, Refusal? refusal, bool canThrow = false, bool readsMemory = true) =>
        Unpack(Term(type, spell, refusal, readsMemory && reader.ChangesModel ? Effect.Unknown : Effect.None, canThrow), type);

    /// <summary>A statement that the reader writes itself.</summary>
    public void Run(Func<Holes, string> spell, Refusal? refusal)
    {
        var holes = new Holes(reader, refusal);
        holes.AddStatements([spell(holes)], Effect.Unknown);
    }

    /// <summary>A use of a member of a variable, which may be one that the reader holds.</summary>
    /// <param name="owner">The variable, or null for a static member.</param>
    /// <param name="type">Its type.</param>
    /// <param name="result">The type of the value, if there is one.</param>
    /// <param name="text">Gives the expression from the owner's text.</param>
    /// <param name="changes">Whether it may change a struct in place.</param>
    /// <param name="refusal">What to say if it takes the variables.</param>
    /// <param name="makes">Whether its value may be a new object.</param>
    public Value Through(
        Slot? owner,
        ITypeSymbol? type,
        ITypeSymbol? result,
        Func<string?, Holes, string> text,
        bool changes,
        Refusal? refusal = null,
        bool makes = false)
    {
        var holes = new Holes(reader, refusal ?? Refusals.ForeignWrite(reader.Code.Syntax));
        string? named = type is { IsValueType: true } ? owner?.Spell(holes) : null;
        string? given = named ?? (owner is null ? null : holes.Take(owner.Get(), type!));
        bool isCopied = changes && named is null;
        string own = Template.Local("own"), code = text(isCopied ? own : given, holes);

        bool isNew = makes && !result.IsInert() && !result.IsReal();
        var effect = result.IsVoid() || changes || isNew || reader.ChangesModel ? Effect.Unknown : Effect.None;
        var (value, target) = result.IsVoid() ? (reader.Code.Nothing, null) : holes.Give(result!);
        string statement = target is null ? code + ";" : $"{target} = {code};";
        if (isCopied)
        {
            var after = holes.Give(type!);
            holes.AddStatements([$"var {own} = {given};", statement, $"{after.Target} = {own};"], effect);
            owner!.Set(Unpack(after.Leaf, type!));
        }
        else if (target is null)
        {
            holes.AddStatements([statement], effect);
        }
        else
        {
            holes.AddExpression(code, effect, canThrow: true, hasCalls: true);
        }

        return target is null ? value : Unpack(value, result!);
    }

    /// <summary>A value as one plain object.</summary>
    public Value Pack(Value value, ITypeSymbol type) => value is Scalar
        ? value
        : Term(type, holes => holes.Take(value, type), Refusals.ForeignWrite(reader.Code.Syntax), Effect.None, canThrow: false);

    /// <summary>A plain value in the form that the reader keeps: a tuple as its items.</summary>
    public Value Unpack(Term value, ITypeSymbol type) => !type.IsTupleType ? value : new Items(
        [.. reader.Project.Parts(type).Select(part => Evaluate(
            part.Type, holes => $"{holes.Take(value)}.{part.Field!.CorrespondingTupleField!.Name}", null, readsMemory: false))]);

    public Value Cast(Value value, ITypeSymbol from, ITypeSymbol to, Refusal? refusal)
    {
        // Generic code casts through object between types that C# would not let meet.
        string through = reader.Project.Compilation.ClassifyConversion(from, to).Exists ? "" : "(object)";
        var effect = from.IsValueType && to.IsReferenceType ? Effect.Unknown : Effect.None;
        bool canThrow = !Conversions.IsUp(reader.Project, from, to);
        return Unpack(Term(to, holes => $"({reader.Name(to)}){through}({holes.Take(value, from)})", refusal, effect, canThrow), to);
    }

    /// <summary>A local that lives in an object, as C# keeps one that a lambda captures.</summary>
    public Slot Box(ITypeSymbol type, string name)
    {
        var generic = reader.Project.Compilation.GetTypeByMetadataName("System.Runtime.CompilerServices.StrongBox`1")!;
        if (type.IsRefLikeType)
            throw reader.Refuse($"plain code keeps a reference to '{name}', which lives on the stack. Pass it by value");

        var box = Term(generic.Construct(type), static _ => "new()", null, Effect.Unknown, canThrow: false).Called(name);
        return new PlainSlot(reader, type, holes => holes.Take(box) + ".Value") { Box = box, Refusal = Refusals.Captured(reader.Code.Syntax, name) };
    }

    /// <summary>A variable that has no rule, such as one that a library's method returns by reference.</summary>
    public Slot Reference(IOperation variable)
    {
        var (refusal, type) = (Blame(variable), reader.TypeOf(variable)!);
        if (variable is IInlineArrayAccessOperation element)
            return Element(element, type, refusal);

        if (type.IsRefLikeType || variable.Syntax is not ExpressionSyntax || variable.DescendantsAndSelf().Any(LendsCopy))
            throw new NotDifferentiableException(refusal);

        // A span of one element can be kept where a reference cannot.
        const string Lend = "global::System.Runtime.InteropServices.MemoryMarshal.CreateSpan("
            + "ref global::System.Runtime.CompilerServices.Unsafe.AsRef(in {0}), 1)";
        var span = reader.Project.Compilation.GetTypeByMetadataName("System.Span`1")!.Construct(type);
        var copier = new Copier(reader, variable, refusal);
        var held = copier.Copy(span, static text => Lend.Replace("{0}", text));
        return copier.ChangesCopies
            ? throw new NotDifferentiableException(refusal)
            : new PlainSlot(reader, type, holes => holes.Take(held, span) + "[0]");
    }

    /// <summary>The parts that an object's <c>Deconstruct</c> gives.</summary>
    public Value[] Deconstructed(Value value, ITypeSymbol type, IMethodSymbol method, ITypeSymbol[] types)
    {
        if (!reader.Project.CanName(method))
            throw new NotDifferentiableException(Speller.Hidden(reader, reader.Code.Syntax, method.Name));

        var holes = new Holes(reader, Refusals.NoRule(reader.Code.Syntax, method));
        static string PartName(int position) => Template.Local(FormattableString.Invariant($"part{position}"));
        var parts = types.Select((part, position) => (Name: PartName(position), Output: holes.Give(part))).ToList();
        var outputs = parts.Select((part, position) => $"out {reader.Name(types[position])} {part.Name}");
        string whole = holes.Take(value, type);
        var home = method.IsStatic ? method.ContainingType : method.ContainingType.ContainingType;
        string call = method.IsStatic || method.ContainingType.IsExtension
            ? $"{reader.Name(home)}.{method.Name}({string.Join(", ", outputs.Prepend(whole))});"
            : $"(({reader.Name(method.ContainingType)}){whole}).{method.Name}({string.Join(", ", outputs)});";
        bool isPure = !reader.ChangesModel
            && (method.IsImplicitlyDeclared || Array.TrueForAll(types, static part => part.IsReal() || part.IsInert()));
        var handed = parts.Select(static part => $"{part.Output.Target} = {part.Name};");
        holes.AddStatements([call, .. handed], isPure ? Effect.None : Effect.Unknown, canThrow: true);
        return [.. parts.Select((part, position) => Unpack(part.Output.Leaf, types[position]))];
    }

    /// <summary>The true cause of a refusal may be elsewhere: in the method that is called, or in the plain code that took an object.</summary>
    private Refusal Blame(IOperation operation)
    {
        if (operation is IConversionOperation { Operand: var inner } && Operands.IsTargetTyped(inner))
            return Blame(inner);

        var made = reader.Scope.Regions.TryGetValue(operation, out var region) ? region.Root : null;
        var owner = (operation as IInvocationOperation)?.Instance is { } instance ? reader.Scope.ShapeOf(instance).Region : null;
        return reader.Scope.Sites(operation).Select(static site => site.Fault).FirstOrDefault(static fault => fault is not null)
            ?? made?.Escape
            ?? (owner is { Kind: RegionKind.Delegate or RegionKind.List } ? owner.Escape : null)
            ?? Refusals.Of(operation);
    }

    private Term Term(ITypeSymbol type, Func<Holes, string> spell, Refusal? refusal, Effect effect, bool canThrow)
    {
        var holes = new Holes(reader, refusal);
        string code = spell(holes);
        var result = holes.Give(type).Leaf;
        holes.AddExpression(code, effect, canThrow);
        return result;
    }

    /// <summary>The collection that the compiler makes of a call's last arguments.</summary>
    private Term Listed(IOperation creation, ITypeSymbol type, Refusal refusal)
    {
        var items = SpanReader.Contents(creation).Elements!.Select(item => (Value: reader.Read(item), Type: reader.TypeOf(item)!)).ToList();
        string array = type.IsSpan() ? $"({reader.Name(type.Element()!)}[])" : "";
        string Spell(Holes holes) => $"{array}[{string.Join(", ", items.Select(item => holes.Take(item.Value, item.Type)))}]";
        return Term(type, Spell, refusal, Effect.Unknown, canThrow: false);
    }

    private ComputedSlot Element(IInlineArrayAccessOperation element, ITypeSymbol type, Refusal refusal)
    {
        var (buffer, whole) = (reader.Targets.Locate(element.Instance), reader.TypeOf(element.Instance));
        var index = reader.Read(element.Argument);
        string Spell(string? own, Holes holes) => $"{own}[{holes.Take(index, reader.TypeOf(element.Argument)!)}]";
        return new ComputedSlot(
            () => Through(buffer, whole, type, Spell, changes: false, refusal),
            value => Through(buffer, whole, null, (own, holes) => $"{Spell(own, holes)} = {holes.Take(value, type)}", changes: true, refusal));
    }

    /// <summary>Whether code passes the address of a local, of which plain code has only a short-lived copy.</summary>
    private bool LendsCopy(IOperation part) => part.Parent is IArgumentOperation { Parameter.RefKind: not (RefKind.None or RefKind.Out) }
        && Assignments.Owner(part) is { } local && reader.Frame.Find(local) is not PlainSlot;
}
