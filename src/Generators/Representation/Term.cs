using System.Runtime.CompilerServices;
using Composable.Generators.Primitives;

namespace Composable.Generators.Representation;

/// <summary>
/// A node of a graph, with operators that fold constants and drop zeros and ones. Most terms of a derivative vanish that way.
/// They ignore 0·∞ and the sign of zero, so the user's own arithmetic is built by <see cref="Folding"/>.
/// </summary>
internal readonly record struct Term(Graph Graph, int Place)
{
    public Node Node => Graph.Nodes[Place];

    public double? Number => Node.Operation == Operation.Constant ? Node.Number : null;

    public Kind Kind => Node.Kind;

    public bool IsLeaf => Node.Operation == Operation.Leaf;

    public bool IsUndefined => Node.Operation == Operation.Undefined;

    public bool IsConstant => Number is not null || this == Graph.Always || this == Graph.Never;

    /// <summary>Whether the operation takes tens of cycles, so that its result is worth storing.</summary>
    public bool IsCostly => Function?.Cost >= Primitive.Costly;

    /// <summary>The primitive that this is a call of.</summary>
    public Primitive? Function => Node.Function;

    public string? Name => Graph.Names.TryGetValue(this, out string? name) ? name : null;

    public Term A => Operand(Node.A);

    public Term B => Operand(Node.B);

    public Term C => Operand(Node.C);

    /// <summary>The terms that this is a function of. A primitive's expansion is not among them.</summary>
    public Term[] Operands => Node switch
    {
        { A: < 0 } => [],
        { B: < 0 } => [A],
        { Operation: Operation.Named } or { C: < 0 } => [A, B],
        _ => [A, B, C],
    };

    private bool IsNegation => Node.Operation == Operation.Negate;

    public static Term operator -(Term a) => a.Number is { } number ? a.Of(-number) : a.IsNegation ? a.A : a.Apply(Operation.Negate);

    public static Term operator +(Term a, Term b) => (a.Number, b.Number) switch
    {
        ({ } left, { } right) => a.Of(left + right),
        (0, _) => b,
        (_, 0) => a,
        _ => b.IsNegation ? a - b.A : a.Commute(Operation.Add, b),
    };

    public static Term operator -(Term a, Term b) => (a.Number, b.Number) switch
    {
        ({ } left, { } right) => a.Of(left - right),
        (0, _) => -b,
        (_, 0) => a,
        _ when a.Kind == Kind.Integer && a == b => a.Of(0),
        _ => b.IsNegation ? a + b.A : a.Apply(Operation.Subtract, b),
    };

    public static Term operator *(Term a, Term b) => (a.Number, b.Number) switch
    {
        (0, _) => a,
        (_, 0) => b,
        ({ } left, { } right) => a.Of(a.Kind == Kind.Integer ? unchecked((int)left * (int)right) : left * right),
        (null, not null) => b * a,
        (1, _) => b,
        (-1, _) => -b,
        _ => a.IsNegation ? -(a.A * b) : b.IsNegation ? -(a * b.A) : a.Commute(Operation.Multiply, b),
    };

    public static Term operator /(Term a, Term b) =>
        a.Number / b.Number is { } ratio ? a.Of(ratio) : a.Number == 0 || b.Number == 1 ? a : a.Apply(Operation.Divide, b);

    public static Term operator +(double a, Term b) => b.Of(a) + b;

    public static Term operator -(double a, Term b) => b.Of(a) - b;

    public static Term operator *(double a, Term b) => b.Of(a) * b;

    public static Term operator /(double a, Term b) => b.Of(a) / b;

    public static Term operator <(Term a, Term b) =>
        a.Number is null || b.Number is null ? a.Apply(Operation.Less, b) : a.Of(a.Number < b.Number);

    public static Term operator >(Term a, Term b) => b < a;

    public static Term operator <=(Term a, Term b) =>
        a.Number is null || b.Number is null ? a.Apply(Operation.LessOrEqual, b) : a.Of(a.Number <= b.Number);

    public static Term operator >=(Term a, Term b) => b <= a;

    public static Term operator &(Term a, Term b) =>
        a == a.Graph.Always || b == a.Graph.Never ? b
        : b == a.Graph.Always || a == a.Graph.Never || a == b ? a
        : a.Commute(Operation.And, b);

    public static Term operator |(Term a, Term b) =>
        a == a.Graph.Never || b == a.Graph.Always ? b
        : b == a.Graph.Never || a == a.Graph.Always || a == b ? a
        : a.IsOppositeOf(b) ? a.Graph.Always
        : a.Commute(Operation.Or, b);

    public static Term operator !(Term a) => a.Node.Operation == Operation.Not ? a.A : a.Apply(Operation.Not);

    /// <summary>A constant of this term's kind. An integer wraps round as in C#, and a zero has no sign.</summary>
    public Term Of(double value) => Kind == Kind.Integer ? Graph.Integer(unchecked((int)(long)value)) : Graph.Constant(value + 0.0);

    /// <summary>Names the term, unless it has a name already.</summary>
    public Term Called(string? name)
    {
        if (name is not null && Name is null && !IsConstant)
            Graph.Names[this] = name;

        return this;
    }

    public Term ToReal() => Kind == Kind.Real ? this : Number is { } number ? Graph.Constant(number) : Apply(Operation.ToReal);

    public Term AtLeastZero() => IsAtLeastZero() ? this : (this > Of(0)).Choose(this, Of(0));

    public Term Of(bool holds) => holds ? Graph.Always : Graph.Never;

    public bool IsCallOf(string function) => Function?.Name == function;

    public Term IsEqualTo(Term other) =>
        Number is null || other.Number is null ? Commute(Operation.Equal, other) : Of(Number == other.Number);

    public Term IsZero() => IsEqualTo(Of(0));

    public Term IsFinite() => Abs() < Of(double.PositiveInfinity);

    public Term Abs() => Number is { } number ? Of(Math.Abs(number)) : Call("Abs");

    /// <summary>The product in which 0 times anything is 0.</summary>
    public Term Scale(Term other) => IsFiniteNumber() || other.IsFiniteNumber() ? this * other : Commute(Operation.Scale, other);

    public Term MultiplyAdd(Term factor, Term addend) =>
        Graph.Add(new Node(Operation.MultiplyAdd, Place, factor.Place, addend.Place));

    public Term Choose(Term whenTrue, Term whenFalse) =>
        this == Graph.Always || whenTrue == whenFalse || whenFalse.IsUndefined ? whenTrue
        : whenTrue.IsUndefined ? whenFalse
        : Node.Operation == Operation.Not ? A.Choose(whenFalse, whenTrue)
        : whenTrue.Kind == Kind.Flag ? (this & whenTrue) | (!this & whenFalse)
        : Graph.Add(new Node(Operation.Select, Place, whenTrue.Place, whenFalse.Place));

    /// <summary>A call of one of the table's primitives, with this as its first operand.</summary>
    public Term Call(string function, Term? second = null, Term? third = null) => Call(Table.Named(function), second, third);

    public Term Call(Primitive function, Term? second = null, Term? third = null)
    {
        if (function.Arity != (second is null ? 1 : third is null ? 2 : 3))
            throw new ArgumentException($"{function} takes {function.Arity} operands.", nameof(second));

        var expansion = function.Forms.Expansion?.Invoke(this, second ?? this);
        var operation = expansion is null ? Operation.Call : Operation.Named;
        return Graph.Add(new Node(operation, Place, second?.Place ?? -1, (expansion ?? third)?.Place ?? -1, Function: function));
    }

    public static Term Call(Primitive function, Term[] operands) =>
        operands[0].Call(function, operands.Length > 1 ? operands[1] : null, operands.Length > 2 ? operands[2] : null);

    /// <summary>The operation as it stands, with nothing folded.</summary>
    public Term Apply(Operation operation, Term? second = null) => Graph.Add(new Node(operation, Place, second?.Place ?? -1));

    /// <summary>This term and all that it is a function of, each once.</summary>
    public List<Term> Parts() => PartsOf([this]);

    /// <summary>The terms and all that they are functions of, each once.</summary>
    public static List<Term> PartsOf(IEnumerable<Term> terms)
    {
        HashSet<Term> seen = [];
        List<Term> parts = [.. terms.Where(seen.Add)];
        for (int index = 0; index < parts.Count; index++)
            parts.AddRange(parts[index].Operands.Where(seen.Add));

        return parts;
    }

    /// <summary>The terms that some statements use, apart from those in their blocks, and all that those are functions of.</summary>
    public static List<Term> UsedBy(IEnumerable<Statement> statements) => PartsOf(statements.SelectMany(static statement => statement.Uses));

    public bool Equals(Term other) => Place == other.Place && Graph == other.Graph;

    public override int GetHashCode() => Place;

    public override string ToString() => FormattableString.Invariant($"%{Place}");

    /// <summary>Every walk down a term comes through here, so none can overflow the stack.</summary>
    private Term Operand(int place)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return new(Graph, place);
    }

    private bool IsOppositeOf(Term other) =>
        (Node.Operation == Operation.Not && A == other) || (other.Node.Operation == Operation.Not && other.A == this);

    private bool IsAtLeastZero() =>
        Number >= 0 || (Node.Operation == Operation.Select && C.Number == 0 && (A == (B > Of(0)) || B.IsAtLeastZero()));

    private bool IsFiniteNumber() => Number is > double.NegativeInfinity and < double.PositiveInfinity;

    private Term Commute(Operation operation, Term other) =>
        Place <= other.Place ? Apply(operation, other) : other.Apply(operation, this);
}
