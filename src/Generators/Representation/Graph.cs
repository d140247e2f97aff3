namespace Composable.Generators.Representation;

/// <summary>Expressions as a list of nodes in which each stands once, so that common terms are shared.</summary>
internal sealed class Graph
{
    private readonly List<Node> _nodes = [];
    private readonly Dictionary<Node, int> _places = [];

    public Graph()
    {
        Always = Add(new Node(Operation.Equal, Constant(0).Place, Constant(0).Place));
        Never = !Always;
    }

    public IReadOnlyList<Node> Nodes => _nodes;

    /// <summary>What the user calls a term, for the local that will hold it.</summary>
    public Dictionary<Term, string> Names { get; } = [];

    public Term Always { get; }

    public Term Never { get; }

    /// <summary>A real. −0 is the negation of 0, so that no rule for the number 0 takes it for that.</summary>
    public Term Constant(double value) => value == 0 && 1 / value < 0
        ? Constant(0).Apply(Operation.Negate)
        : Add(new Node(Operation.Constant, Number: value));

    public Term Integer(int value) => Add(new Node(Operation.Constant, Number: value, Kind: Kind.Integer));

    public Term Input(string code, Kind kind = Kind.Real) => Add(new Node(Operation.Input, Text: code, Kind: kind));

    /// <summary>A local of the generated method, which gets this name unless the user's code needs it.</summary>
    public Term Given(string name, Kind kind = Kind.Real) => Input(Template.Local(name), kind);

    /// <summary>What a new variable of a kind holds. An object has the given C# type.</summary>
    public Term Default(Kind kind, string type) => kind switch
    {
        Kind.Real => Constant(0),
        Kind.Integer => Integer(0),
        Kind.Flag => Never,
        _ => Input($"default({type})", Kind.Object),
    };

    public Term Undefined(Kind kind, string type = "") => Add(new Node(Operation.Undefined, Text: type, Kind: kind));

    public Term Leaf(Kind kind, string? name = null, string type = "") =>
        Add(new Node(Operation.Leaf, Number: _nodes.Count, Text: type, Kind: kind)).Called(name);

    public Term Add(Node node)
    {
        node = node with { Kind = KindOf(node) };
        if (!_places.TryGetValue(node, out int place))
        {
            place = _nodes.Count;
            _places[node] = place;
            _nodes.Add(node);
        }

        return new Term(this, place);
    }

    private Kind KindOf(Node node) => node.Operation switch
    {
        _ when node.A < 0 => node.Kind,
        Operation.ToReal or Operation.Call => Kind.Real,
        Operation.Less or Operation.LessOrEqual or Operation.Equal => Kind.Flag,
        Operation.Select => _nodes[node.B].Kind,
        _ => _nodes[node.A].Kind,
    };
}
