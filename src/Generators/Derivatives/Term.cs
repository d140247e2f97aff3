namespace Composable.Generators.Derivatives;

/// <summary>A node of a graph, with operators that fold constants and drop zeros and ones. Most terms of a derivative vanish that way.</summary>
internal readonly record struct Term(Graph Graph, int Place)
{
    public Node Node => Graph.Nodes[Place];

    public double? Number => Node.Operation == Operation.Constant ? Node.Number : null;

    public Term A => new(Graph, Node.A);

    public Term B => new(Graph, Node.B);

    public Term C => new(Graph, Node.C);

    private bool IsNegation => Node.Operation == Operation.Negate;

    public static Term operator -(Term a) => a.Number is { } number ? a.Of(-number) : a.IsNegation ? a.A : a.Apply(Operation.Negate);

    public static Term operator +(Term a, Term b) =>
        a.Number + b.Number is { } sum ? a.Of(sum) : a.Number == 0 ? b : b.Number == 0 ? a : b.IsNegation ? a - b.A : a.Commute(Operation.Add, b);

    public static Term operator -(Term a, Term b) =>
        a.Number - b.Number is { } difference ? a.Of(difference) : a.Number == 0 ? -b : b.Number == 0 ? a : b.IsNegation ? a + b.A : a.Apply(Operation.Subtract, b);

    public static Term operator *(Term a, Term b) => (a.Number, b.Number) switch
    {
        ({ } left, { } right) => a.Of(left * right),
        (null, not null) => b * a,
        (0, _) => a,
        (1, _) => b,
        (-1, _) => -b,
        _ => a.IsNegation ? -(a.A * b) : b.IsNegation ? -(a * b.A) : a.Commute(Operation.Multiply, b),
    };

    public static Term operator /(Term a, Term b) => a.Number / b.Number is { } ratio ? a.Of(ratio) : a.Number == 0 || b.Number == 1 ? a : a.Apply(Operation.Divide, b);

    public static Term operator +(double a, Term b) => b.Of(a) + b;

    public static Term operator -(double a, Term b) => b.Of(a) - b;

    public static Term operator *(double a, Term b) => b.Of(a) * b;

    public static Term operator /(double a, Term b) => b.Of(a) / b;

    public static Term operator <(Term a, Term b) => a.Apply(Operation.Less, b);

    public static Term operator >(Term a, Term b) => b < a;

    public static Term operator <=(Term a, Term b) => a.Apply(Operation.LessOrEqual, b);

    public static Term operator >=(Term a, Term b) => b <= a;

    public static Term operator &(Term a, Term b) => a == a.Graph.Always ? b : b == a.Graph.Always ? a : a.Commute(Operation.And, b);

    public static Term operator |(Term a, Term b) => a.Commute(Operation.Or, b);

    public static Term operator !(Term a) => a.Node.Operation == Operation.Not ? a.A : a.Apply(Operation.Not);

    public Term Of(double value) => Graph.Constant(value);

    public Term IsEqualTo(Term other) => Commute(Operation.Equal, other);

    public Term Choose(Term whenTrue, Term whenFalse) =>
        this == Graph.Always || whenTrue == whenFalse ? whenTrue
        : Node.Operation == Operation.Not ? A.Choose(whenFalse, whenTrue)
        : Graph.Add(new Node(Operation.Select, Place, whenTrue.Place, whenFalse.Place));

    public Term Call(string function, Term? second = null) => Graph.Add(new Node(Operation.Call, Place, second?.Place ?? -1, Text: function));

    public Term Named(string function, Term value) => Graph.Add(new Node(Operation.Named, Place, value.Place, Text: function));

    public override string ToString() => Node.ToString();

    private Term Apply(Operation operation, Term? second = null) => Graph.Add(new Node(operation, Place, second?.Place ?? -1));

    private Term Commute(Operation operation, Term other) => Place <= other.Place ? Apply(operation, other) : other.Apply(operation, this);
}
