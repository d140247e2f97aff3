using System.Collections.Immutable;
using Composable.Generators.Passes;
using Composable.Generators.Primitives;
using Composable.Generators.Representation;
using static System.FormattableString;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes terms where they are first needed: as locals if they are named or shared, and else within their one user.</summary>
internal sealed class TermWriter
{
    /// <summary>A longer expression gets a local, so that lines stay readable.</summary>
    private const int LongestInline = 48;

    private readonly CodeWriter _code;
    private readonly Names _names;
    private readonly Dialect _dialect;
    private readonly Dictionary<Term, int> _uses = [];
    private ImmutableDictionary<Term, string> _written = ImmutableDictionary<Term, string>.Empty;
    private ImmutableDictionary<string, string> _declared = ImmutableDictionary<string, string>.Empty;

    public TermWriter(CodeWriter code, Names names, Dialect dialect, Block body)
    {
        _code = code;
        _names = names;
        _dialect = dialect;
        foreach (var use in body.All().SelectMany(static statement => statement.Uses))
            Count(use);
    }

    /// <summary>Which terms have a value for each lane.</summary>
    public Func<Term, bool> IsVector { get; set; } = static _ => false;

    /// <summary>
    /// What differs from row to row, where every row comes here equally often. Costly terms that do not are computed once.
    /// </summary>
    public Dependence? Rows { get; set; }

    /// <summary>The term to compute right after one that gets a local, so that two chains of operations take turns.</summary>
    public Func<Term, Term?> Partner { get; init; } = static _ => null;

    public bool IsShared(Term term) => _uses.TryGetValue(term, out int uses) && uses > 1;

    /// <summary>Writes within a C# block, whose locals are forgotten after it.</summary>
    public void Scoped(Action write)
    {
        var (written, declared, isVector, rows) = (_written, _declared, IsVector, Rows);
        write();
        (_written, _declared, IsVector, Rows) = (written, declared, isVector, rows);
    }

    /// <summary>The local for something that is not a term. It is declared unless one with the same key is in scope.</summary>
    public string Once(string key, Func<string> declare)
    {
        if (!_declared.TryGetValue(key, out string? name))
        {
            name = declare();
            _declared = _declared.Add(key, name);
        }

        return name;
    }

    /// <summary>Copies the model's fields to locals, which the JIT can keep in registers.</summary>
    public void DeclareFields()
    {
        foreach (var field in _uses.Keys.Where(static term => term.Node.Operation == Operation.Input).OrderBy(static term => term.Place))
            Local(field);
    }

    /// <summary>Says what stands for a leaf.</summary>
    public void Bind(Term leaf, string code) => _written = _written.SetItem(leaf, code);

    /// <summary>Chooses the name of a leaf's local.</summary>
    public string Define(Term leaf)
    {
        string name = _names.Fresh(leaf.Name);
        Bind(leaf, name);
        return name;
    }

    /// <summary>The term as a scalar or a vector, whichever it is.</summary>
    public string Write(Term term) => Write(term, needsLocal: false).Bare;

    /// <summary>The same, in a form that can be the operand of anything.</summary>
    public string Operand(Term term) => Write(term, needsLocal: false).Wrapped;

    /// <summary>The same, in a form that costs nothing to repeat.</summary>
    public string Local(Term term) => Write(term, needsLocal: true).Wrapped;

    /// <summary>The same, and never a constant, which C# would fold, check for overflow and convert by other rules.</summary>
    public string Variable(Term term)
    {
        string value = Local(term);
        if (!IsLiteral(term))
            return value;

        string name = _names.Fresh(null);
        _code.Line($"var {name} = {Write(term)};");
        return name;
    }

    public string Vector(Term term) => AsVector(term).Bare;

    public string VectorOperand(Term term) => AsVector(term).Wrapped;

    /// <summary>Computes now the largest parts of a term that a loop does not change.</summary>
    public void Hoist(Term term, Reach inner, HashSet<Term> seen)
    {
        if (!seen.Add(term))
            return;

        if (!inner.Has(term))
            Local(term);
        else
            Array.ForEach(Parts(term), part => Hoist(part, inner, seen));
    }

    /// <summary>A call that the user has not named is named after its function.</summary>
    private static string? NameOf(Primitive? function) =>
        function is null ? null : char.ToLowerInvariant(function.Name[0]) + function.Name.Substring(1);

    private bool IsLiteral(Term term) => IsExpanded(term) ? IsLiteral(term.C) : term.IsConstant || term.IsUndefined;

    private bool IsExpanded(Term term) => term.Node.Operation == Operation.Named && (IsVector(term) || term.Function!.Forms.ExpandsScalars);

    private Term[] Parts(Term term) => IsExpanded(term) ? [term.C] : term.Operands;

    private void Count(Term term)
    {
        _uses.TryGetValue(term, out int count);
        _uses[term] = count + 1;
        if (count == 0)
            Array.ForEach(term.Node.Operation == Operation.Named ? [.. term.Operands, term.C] : term.Operands, Count);
    }

    private Text AsVector(Term term) => IsVector(term) ? Write(term, needsLocal: false)
        : term is { Kind: Kind.Real, Number: { } number } && _dialect.IsGeneric
            ? new($"{Aliases.Math}.Constant<{_dialect.Number}>({Dialect.Double.Constant(number)})")
            : new(_dialect.Broadcast(term.Kind, Write(term)));

    private Text Write(Term term, bool needsLocal)
    {
        if (_written.TryGetValue(term, out string? name))
            return new(name);

        if (Atom(term) is { } atom)
            return new(atom);

        if (IsExpanded(term))
            return IsVector(term) && !IsVector(term.C) ? AsVector(term.C) : Write(term.C.Called(term.Name), needsLocal: true);

        var text = Code(term);
        if (!needsLocal && !IsShared(term) && term.Name is null && !term.IsCostly && text.Bare.Length <= LongestInline)
            return text;

        name = _names.Fresh(term.Name ?? NameOf(term.Function));
        _code.Line($"var {name} = {(IsRemembered(term) ? Remembered(text.Bare) : text.Bare)};");
        Bind(term, name);
        if (Partner(term) is { } partner && _uses.ContainsKey(partner))
            Local(partner);

        return new(name);
    }

    private bool IsRemembered(Term term) => term.IsCostly && Rows?.Differs(term) == false && !IsVector(term);

    private string Remembered(string value) =>
        $"{_names["work"]}.CanRecall ? {_names["work"]}.Recall() : {_names["work"]}.Remember({value})";

    private string? Atom(Term term) => term.Node.Operation switch
    {
        _ when term == term.Graph.Always => "true",
        _ when term == term.Graph.Never => "false",
        Operation.Constant when term.Kind == Kind.Integer => Invariant($"{(int)term.Node.Number:0;(-0)}"),
        Operation.Constant => _dialect.Constant(term.Node.Number),
        Operation.Undefined => $"default({_dialect.Type(term.Kind, term.Node.Text, isVector: false)})",
        Operation.Input when Template.StartsWithLocal(term.Node.Text) => _names.Fill(term.Node.Text),
        Operation.Leaf => throw new InvalidOperationException($"The leaf {term} '{term.Name}' is used outside its scope."),
        _ => null,
    };

    private Text Code(Term term) => term.Node.Operation switch
    {
        Operation.Input when term.Kind == Kind.Real && _dialect.IsGeneric => new(_dialect.Lift(term.Node.Text), IsCompound: false),
        Operation.Input when term.Kind == Kind.Real => new("(double)" + term.Node.Text, IsCompound: true),
        Operation.Input => new(term.Node.Text),
        Operation.Add => Infix(term, "+"),
        Operation.Subtract => Infix(term, "-"),

        // A vector can be multiplied by a scalar as it is.
        Operation.Multiply when !_dialect.IsGeneric => new($"{Operand(term.A)} * {Operand(term.B)}", IsCompound: true),
        Operation.Multiply => Infix(term, "*"),
        Operation.Divide => Infix(term, "/"),
        Operation.And => Infix(term, "&"),
        Operation.Or => Infix(term, "|"),
        Operation.MultiplyAdd => new($"{(IsVector(term) ? Aliases.Math : _dialect.Number)}.FusedMultiplyAdd({Arguments(term)})"),
        Operation.Scale => new($"{Aliases.Math}.Scale({Arguments(term)})"),
        Operation.Negate => new("-" + Operand(term.A), IsCompound: true),
        Operation.Not => new((IsVector(term) ? "~" : "!") + Operand(term.A)),
        Operation.ToReal when IsVector(term) => new($"{Aliases.Lanes}.ToReal<{_dialect.Number}>({Write(term.A)})"),
        Operation.ToReal => _dialect.IsGeneric ? new(_dialect.Lift(Write(term.A))) : new("(double)" + Operand(term.A), IsCompound: true),
        Operation.Less => Compare(term, "<", "LessThan"),
        Operation.LessOrEqual => Compare(term, "<=", "LessThanOrEqual"),
        Operation.Equal => Compare(term, "==", "Equals"),
        Operation.Select when IsVector(term.A) => new(Dialect.Select(term.Kind, Write(term.A), Vector(term.B), Vector(term.C))),
        Operation.Select => new($"{Operand(term.A)} ? {Like(term, term.B).Wrapped} : {Like(term, term.C).Wrapped}", IsCompound: true),
        _ => new(Call(term)),
    };

    private Text Like(Term term, Term operand) => IsVector(term) ? AsVector(operand) : Write(operand, needsLocal: false);

    private string Arguments(Term term) => string.Join(", ", term.Operands.Select(operand => Like(term, operand).Bare));

    private Text Infix(Term term, string symbol) =>
        new($"{Like(term, term.A).Wrapped} {symbol} {Like(term, term.B).Wrapped}", IsCompound: true);

    private Text Compare(Term term, string symbol, string method) =>
        !IsVector(term) ? Infix(term, symbol)
        : term.A.Kind == Kind.Integer ? new($"{Aliases.Lanes}.Widen<{_dialect.Number}>({Aliases.Vector}.{method}({Arguments(term)}))")
        : new($"{Aliases.Vector}.{method}<{_dialect.Number}>({Arguments(term)})");

    private string Call(Term call)
    {
        var forms = call.Function!.Forms;
        if ((IsVector(call) ? forms.Vector : forms.Scalar) is { } form)
            return form(_dialect, [.. call.Operands.Select(operand => Like(call, operand).Bare)]);

        string[] operands = [.. call.Operands.Select(operand => IsVector(operand) ? Local(operand) : Vector(operand))];
        string function = forms.Scalar!(_dialect, operands.Length == 1 ? ["a"] : ["a", "b"]);
        return $"{Aliases.Math}.ByLane({operands[0]}, {operands[^1]}, static (a, b) => {function})";
    }

    private readonly record struct Text(string Bare, bool IsCompound = false)
    {
        public string Wrapped => IsCompound ? $"({Bare})" : Bare;
    }
}
