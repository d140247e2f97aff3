using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Copies one expression, pattern or statement into the routine as plain code.</summary>
internal sealed class Copier
{
    private const string SkipInit = "global::System.Runtime.CompilerServices.Unsafe.SkipInit";

    private readonly Reader _reader;
    private readonly IOperation _operation;
    private readonly Refusal _refusal;
    private readonly Excerpt _excerpt;
    private readonly CopiedLocals _locals;
    private readonly Speller _speller;

    /// <summary>Reads the operands that must be read by the rules.</summary>
    public Copier(Reader reader, IOperation operation, Refusal refusal)
    {
        (_reader, _operation, _refusal) = (reader, operation, refusal);
        var apart = Apart();
        _excerpt = new Excerpt(operation, apart);
        if (_excerpt.Parts.FirstOrDefault(static part => Refusals.IsBroken(part) || Constructs.Of(part) == Treatment.Unknown) is { } unknown)
            throw new NotDifferentiableException(Refusals.Of(unknown));

        if (Structure.JumpsOut(operation) || MemberReader.IsOfSubject(operation))
            throw new NotDifferentiableException(refusal);

        var values = apart.Select(reader.Read).ToList();
        Holes = new Holes(reader, IsFlat() ? null : refusal);
        _locals = new CopiedLocals(reader, _excerpt, Holes, refusal);
        _speller = new Speller(reader, _excerpt, _locals, operation);
        for (int index = 0; index < apart.Count; index++)
            _speller.Apart[apart[index].Syntax] = Holes.Take(values[index], reader.TypeOf(apart[index])!);
    }

    public Holes Holes { get; }

    /// <summary>Whether the code changes a local, of which it has only a copy.</summary>
    public bool ChangesCopies => _locals.Changed.Count > 0;

    private Scope Scope => _reader.Scope;

    /// <param name="type">The type of its value, or null if that is not used.</param>
    /// <param name="complete">Makes the expression from the operation's text.</param>
    public Value Copy(ITypeSymbol? type, Func<string, string> complete)
    {
        string text = complete(_speller.Spell(_operation.Syntax));
        string[] functions = [.. _excerpt.Functions.Select(function => new Speller(_reader, _excerpt, _locals, function).Spell(function.Syntax))];
        var exports = _excerpt.Exports.Select(Scope.VariableOf).ToList();
        var own = type is null || _operation is IPatternOperation ? Shape.None : Scope.ShapeOf(_operation);
        Shape[] given = [own, .. exports.Select(static one => one.Shape)];

        // The analysis took these for objects that the reader makes, so no variable has room for those of plain code.
        if (given.Any(static shape => shape.Any(static part => part.Region is { IsOpen: true } && !part.Has(Traits.Plain))))
            throw new NotDifferentiableException(_refusal);

        var effect = EffectOf(isUsed: type is not null, makes: given.Any(static shape => shape.MayBeMade));
        var (result, target) = type is null ? (_reader.Code.Nothing, "") : Holes.Give(type);
        if (type is not null && _locals.Declarations.Count == 0 && !_excerpt.NeedsNames && !_excerpt.IsUnsafe)
        {
            Holes.AddExpression(Overflow() is { } context ? $"{context}({text})" : text, effect, canThrow: true, _excerpt.HasCalls);
            return _reader.Plain.Unpack(result, type);
        }

        static string? OutputName(string local) => Template.StartsWithLocal(local) ? null : local.TrimStart('@');
        var results = _locals.Changed
            .Concat(_excerpt.Exports.Select(local => (Slot: _reader.SlotOf(local), Type: Scope.VariableOf(local).Type!, Name: local.Name.Escaped())))
            .Select(one => (one.Slot, one.Type, one.Name, Output: Holes.Give(one.Type, OutputName(one.Name))))
            .ToList();
        string statement = _operation.Syntax is StatementSyntax ? text : type is null ? text + ";" : $"{target} = {text};";
        var handed = results.Select(static one => $"{SkipInit}(out {one.Name}); {one.Output.Target} = {one.Name};");
        string[] lines = [.. _locals.Declarations, statement, .. handed, .. functions];
        foreach (string context in new[] { Overflow(), _excerpt.IsUnsafe ? "unsafe" : null }.OfType<string>())
            lines = [context, "{", .. lines.Select(static line => "    " + line), "}"];

        Holes.AddStatements(lines, effect, canThrow: true, _excerpt.HasCalls);
        foreach (var one in results)
            one.Slot.Set(_reader.Plain.Unpack(one.Output.Leaf, one.Type));

        return type is null ? result : _reader.Plain.Unpack(result, type);
    }

    private static bool Reports(IOperation operation) => operation is IThrowOperation
        || (operation is IInvocationOperation call && Library.Reports(call));

    /// <summary>Whether it is a report, or formats numbers as text that nothing reads back.</summary>
    private bool IsMessage(IOperation operation) => Reports(operation)
        || (operation.Type?.SpecialType == SpecialType.System_String && !_reader.Analysis.ParsesText && operation switch
        {
            IInvocationOperation call => Library.IsOfRuntime(call.TargetMethod) || call.TargetMethod.IsImplicitlyDeclared,
            _ => operation is IInterpolatedStringOperation or IBinaryOperation { OperatorMethod: null },
        });

    /// <summary>The operands that hold something live, and all before them, since C# evaluates them in order.</summary>
    private List<IOperation> Apart()
    {
        var operands = Operands.Of(_operation).ToList();
        int last = operands.FindLastIndex(operand => _reader.Touches(operand) || IsGeneric(operand));
        return [.. operands.Take(last + 1).Where(operand => operand is { Type: not null, ConstantValue.HasValue: false, Syntax: ExpressionSyntax }
            && (operand is not IDelegateCreationOperation || _reader.Touches(operand)))];
    }

    /// <summary>With its type argument in place, an operand of a type parameter could pick another overload.</summary>
    private bool IsGeneric(IOperation operand) =>
        operand is IConversionOperation { IsImplicit: true, Operand.Type: { } type }
        && !_reader.Resolve(type).IsSame(type)
        && _reader.Project.CanName(_reader.TypeOf(operand)!);

    /// <summary>Whether no derivative is lost in it, whatever it takes: it searches, compares, or makes a message.</summary>
    private bool IsFlat()
    {
        var outer = _operation;
        while (!IsMessage(outer) && outer.Parent is ({ Syntax: not StatementSyntax } or IThrowOperation) and not IAnonymousFunctionOperation)
            outer = outer.Parent;

        if (outer is IThrowOperation)
            return true;

        bool compares = _operation switch
        {
            IInvocationOperation { TargetMethod: var method } =>
                Library.IsFlat(Scope.Types.Member(method)) || method is { IsImplicitlyDeclared: true, Name: nameof(Equals) },
            IBinaryOperation test => test.Type.Holds() == Kind.Flag
                && test.OperatorMethod is { } method && (method.IsImplicitlyDeclared || StandIns.Covers(method.ContainingType)),
            _ => _operation is ITupleBinaryOperation or IIsTypeOperation or IPatternOperation,
        };
        return (compares || IsMessage(outer)) && !_excerpt.Writes && _excerpt.Exports.Count == 0 && !HasEffects();
    }

    private bool HasEffects() => _excerpt.Parts.Any(Scope.CallsEffects);

    /// <summary>Code that may change the model is found by the analysis. All else that is only evaluated has no effect.</summary>
    private Effect EffectOf(bool isUsed, bool makes) =>
        ChangesCopies || _excerpt.Writes || HasEffects() ? Effect.Unknown
        : Reports(_operation) ? Effect.Reports
        : !isUsed || makes || _reader.ChangesModel ? Effect.Unknown
        : Effect.None;

    private string? Overflow() => (Speller.IsChecked(_operation) ?? (_reader.Project.Compilation.Options.CheckOverflow ? true : null)) switch
    {
        null => null,
        true => "checked",
        false => "unchecked",
    };
}
