namespace Composable.Generators.Derivatives;

/// <summary>Expressions as a list of nodes in which each stands once, so that common terms are shared.</summary>
internal sealed class Graph
{
    private readonly List<Node> _nodes = [];
    private readonly Dictionary<Node, int> _places = [];

    public Graph(IEnumerable<Node>? nodes = null)
    {
        foreach (var node in nodes ?? [])
            Add(node);
    }

    public IReadOnlyList<Node> Nodes => _nodes;

    public Term Always => Add(new Node(Operation.Equal, Constant(0).Place, Constant(0).Place));

    public Term Never => !Always;

    public Term Constant(double value) => Add(new Node(Operation.Constant, Number: value + 0.0));

    public Term Input(string code) => Add(new Node(Operation.Input, Text: code));

    /// <summary>An input that is read only where the guard holds, as reading it may throw.</summary>
    public Term Input(string code, Term guard) =>
        guard == Always ? Input(code) : Add(new Node(Operation.Input, guard.Place, Text: code));

    public Term Add(Node node)
    {
        if (!_places.TryGetValue(node, out int place))
        {
            _places[node] = place = _nodes.Count;
            _nodes.Add(node);
        }

        return new Term(this, place);
    }
}
