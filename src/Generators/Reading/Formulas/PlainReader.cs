using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>
/// Takes code as plain C#, which may do anything but has no derivative. The refusal that comes with it is reported if one of its
/// inputs turns out to depend on the variables.
/// </summary>
internal sealed class PlainReader(Reader reader)
{
    private const string SkipInit = "global::System.Runtime.CompilerServices.Unsafe.SkipInit";

    public Value Expression(IOperation operation, NotDifferentiableException refusal)
    {
        // What the compiler inserted has the text of its operand or of its parent.
        bool isImplicitThis = operation.IsImplicit && operation is IInstanceReferenceOperation;
        if (operation.Syntax is not (ExpressionSyntax or StatementSyntax) || isImplicitThis)
            throw refusal;

        bool isUsed = operation.Type is { SpecialType: not SpecialType.System_Void }
            && operation.Parent is not IExpressionStatementOperation;
        string before = operation.Syntax is InitializerExpressionSyntax && operation.Type is not null
            ? $"new {operation.Type.FullName()} "
            : "";
        return Copy(operation, isUsed ? operation.Type : null, refusal, _ => before);
    }

    public Value Statement(IOperation statement, NotDifferentiableException refusal) =>
        statement.Syntax is StatementSyntax || statement is IThrowOperation ? Copy(statement, null, refusal, _ => "") : throw refusal;

    public Term Pattern(Value value, ITypeSymbol type, IOperation pattern)
    {
        var refusal = new NotDifferentiableException(
            pattern, "a pattern on the variables can only compare with constants. Use a comparison");
        var flag = pattern.SemanticModel!.Compilation.GetSpecialType(SpecialType.System_Boolean);
        return reader.As(Kind.Flag, Copy(pattern, flag, refusal, holes => holes.Take(value, type) + " is "));
    }

    /// <summary>A field, an automatic property or a parameter of the model's constructor.</summary>
    public Term Stored(IOperation operation)
    {
        var speller = new Speller(reader, new Excerpt(operation), _ => throw Refusals.Of(operation), static _ => null);
        string name = (operation as IMemberReferenceOperation)?.Member.Name ?? Frame.LocalOf(operation)?.Name ?? "model";
        string code = operation is IInstanceReferenceOperation ? "this" : speller.Spell(operation.Syntax);
        var input = reader.Graph.Input(code, operation.Type.Holds());
        string trimmed = name.TrimStart('_');
        return input.Called(trimmed is [var first, ..] && char.IsLetter(first) ? char.ToLowerInvariant(first) + trimmed[1..] : null);
    }

    /// <summary>An expression without effects, from a template whose holes are these terms.</summary>
    public Value Formula(string code, ITypeSymbol type, params Term[] inputs)
    {
        var result = reader.Graph.Leaf(type.Holds(), null, reader.Label(type));
        reader.Code.Add(new Plain(code, inputs, [result], Effect.None, IsExpression: true));
        return Unpack(result, type);
    }

    /// <summary>The same, for values of given types, which must not depend on the variables if there is a refusal.</summary>
    public Value Formula(
        string code, ITypeSymbol type, NotDifferentiableException? refusal, params (Value Value, ITypeSymbol Type)[] inputs)
    {
        var holes = new Holes(reader, refusal);
        string filled = Template.Fill(code, Template.Local, [.. inputs.Select(input => holes.Take(input.Value, input.Type))]);
        var result = holes.Give(type).Leaf;
        holes.Add(filled, Effect.None, isExpression: true);
        return Unpack(result, type);
    }

    /// <summary>A value as one plain object.</summary>
    public Term Pack(Value value, ITypeSymbol type)
    {
        if (value is Scalar scalar)
            return scalar.Term;

        var holes = new Holes(reader, reader.ForeignWrite());
        string code = holes.Take(value, type);
        var result = holes.Give(type).Leaf;
        holes.Add(code, Effect.None, isExpression: true);
        return result;
    }

    /// <summary>The parts that an object's <c>Deconstruct</c> gives.</summary>
    public Value Deconstructed(Value value, ITypeSymbol type, ITypeSymbol tuple)
    {
        var holes = new Holes(reader, reader.ForeignWrite());
        var (parts, target) = Parts(tuple);
        holes.Add($"{target} = {holes.Take(value, type)};", Effect.None, isExpression: false);
        return parts;

        (Value Parts, string Target) Parts(ITypeSymbol part)
        {
            if (part.TupleItems() is not { } items)
                return holes.Give(part);

            var all = items.Select(Parts).ToList();
            return (new Items([.. all.Select(static one => one.Parts)]), $"({string.Join(", ", all.Select(static one => one.Target))})");
        }
    }

    private Value Unpack(Term value, ITypeSymbol type)
    {
        Value Item(ITypeSymbol item, int index) =>
            Formula(FormattableString.Invariant($"{Template.Input(0)}.Item{index + 1}"), item, value);
        return type.TupleItems() is { } items ? new Items([.. items.Select(Item)]) : value;
    }

    private Value Copy(IOperation operation, ITypeSymbol? type, NotDifferentiableException refusal, Func<Holes, string> before)
    {
        var excerpt = new Excerpt(operation);
        if (excerpt.IsBroken || excerpt.CanJumpOut || excerpt.IsInOwnFunction)
            throw refusal;

        var holes = new Holes(reader, refusal);
        var locals = new CopiedLocals(reader, excerpt, holes);
        var speller = new Speller(reader, excerpt, locals.Name, node => Apart(node, excerpt, holes));
        string text = before(holes) + speller.Spell(operation.Syntax);
        string[] functions = [.. excerpt.Functions.Select(function => speller.Spell(function.Syntax))];
        var effect = locals.MayChange ? Effect.Unknown : excerpt.Effect;
        var (result, target) = type is null ? (reader.Code.Nothing, "") : holes.Give(type);
        if (type is not null && !excerpt.NeedsNames && !locals.MayChange)
        {
            holes.Add(text, effect, isExpression: true, excerpt.HasCalls);
            return Unpack(result, type);
        }

        string statement = operation.Syntax is StatementSyntax ? text : type is null ? text + ";" : $"{target} = {text};";
        var results = locals.Changed.Concat(excerpt.Exports)
            .Select(local => (Local: local, Output: holes.Give(Frame.TypeOf(local), local.Name)))
            .ToList();
        var handed =
            from one in results
            let name = one.Local.Name.Escaped()
            select $"{SkipInit}(out {name}); {one.Output.Target} = {name};";
        string code = string.Join($"{Template.LineBreak}", [.. locals.Declarations, statement, .. handed, .. functions]);
        holes.Add(code, effect, isExpression: false, excerpt.HasCalls);
        foreach (var (local, output) in results)
            reader.SlotOf(local).Set(Unpack(output.Leaf, Frame.TypeOf(local)));

        return type is null ? result : Unpack(result, type);
    }

    /// <summary>Reads a part of plain code by the rules, if it looks at a span or a real and keeps no derivative.</summary>
    private string? Apart(ExpressionSyntax node, Excerpt excerpt, Holes holes)
    {
        if (node == excerpt.Operation.Syntax
            || node is not (MemberAccessExpressionSyntax or ElementAccessExpressionSyntax or CastExpressionSyntax)
            || excerpt.Operation.SemanticModel!.GetOperation(node) is not { } part)
        {
            return null;
        }

        var locals = part.DescendantsAndSelf().Select(Frame.LocalOf).OfType<ISymbol>().ToList();
        if (locals.Exists(local => excerpt.Declares(local) || excerpt.Assigned.Contains(local)) || !locals.Exists(MayVary))
            return null;

        // An element may be out of range, so it is read early only where C# is sure to read it.
        bool isCertain = node.Ancestors().TakeWhile(excerpt.Operation.Syntax.Contains).All(outer => outer == excerpt.Operation.Syntax
            ? outer is ExpressionSyntax or ThrowStatementSyntax
            : outer is not (AnonymousFunctionExpressionSyntax or ConditionalExpressionSyntax or SwitchExpressionSyntax or StatementSyntax));
        bool isRead = part.Parent is null || !Assignments.Of(part.Parent).Contains(part);
        bool isApart = part switch
        {
            IPropertyReferenceOperation { Property.Name: "Length", Instance: { } owner } =>
                Frame.LocalOf(owner) is not null && owner.Type.HasView(),
            IConversionOperation cast => isCertain && cast.Type.IsWholeNumber() && cast.Operand.Type.IsReal(),
            _ => isCertain && isRead && node is ElementAccessExpressionSyntax
                && part.Type.IsReal() && part.ChildOperations.First().Type.HasView() && !IsAssigned(),
        };
        return isApart ? holes.Take(reader.Expressions.Read(part), part.Type!) : null;

        bool IsAssigned() =>
            excerpt.Operation.Syntax.DescendantNodesAndSelf().OfType<AssignmentExpressionSyntax>().Any(one => one.Left.Contains(node));
    }

    private bool MayVary(ISymbol local) =>
        reader.Frame.Find(local) is not null && (Frame.TypeOf(local).IsReal() || Frame.TypeOf(local).Element().IsReal());
}
