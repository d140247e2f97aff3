namespace Composable.Generators.Representation;

/// <summary>Tells what a call may do, from the definitions of a routine.</summary>
internal sealed class CallGraph
{
    private readonly Dictionary<Subroutine, Summary> _summaries;

    /// <param name="routine">The statements of a whole routine, with a definition for each callee.</param>
    public CallGraph(Block routine)
    {
        _summaries = routine.OfType<Definition>().ToDictionary(static one => one.Subroutine, static one => new Summary(one));
        bool hasGrown;
        do
        {
            hasGrown = false;
            foreach (var caller in _summaries.Values)
            {
                foreach (var callee in caller.Callees)
                    hasGrown |= caller.Absorb(_summaries[callee]);
            }
        }
        while (hasGrown);
    }

    public Block Body(Subroutine subroutine) => _summaries[subroutine].Definition.Body;

    /// <summary>The variables that a subroutine shares with its caller, apart from ports.</summary>
    public IReadOnlyList<Cell> Free(Subroutine subroutine) => _summaries[subroutine].Free;

    /// <summary>The variables that a statement touches by itself, or shares with its callee.</summary>
    public IReadOnlyList<Cell> Variables(Statement statement) =>
        statement is Call call ? Free(call.Callee) : statement.Touched is { IsVariable: true } cell ? [cell] : [];

    /// <summary>The statements of a block at every depth, and once each those of the subroutines that it may reach.</summary>
    public List<Statement> Reached(IEnumerable<Statement> block)
    {
        var reached = new Block(block).All();
        HashSet<Subroutine> seen = [];
        for (int index = 0; index < reached.Count; index++)
        {
            if (reached[index] is Call call && seen.Add(call.Callee))
                reached.AddRange(_summaries[call.Callee].Statements);
        }

        return reached;
    }

    /// <summary>The cells that may be stored to while a block runs.</summary>
    public HashSet<Cell> Written(IEnumerable<Statement> block)
    {
        HashSet<Cell> written = [];
        foreach (var statement in new Block(block).All())
        {
            if (statement.Changed is { } cell)
                written.Add(cell);
            else if (statement is Call call)
                written.UnionWith(_summaries[call.Callee].Written);
        }

        return written;
    }

    public bool IsRecursive(Subroutine subroutine) => Reached(Body(subroutine)).Exists(one => one is Call call && call.Callee == subroutine);

    /// <summary>What a caller can see of a subroutine's work.</summary>
    private sealed class Summary
    {
        private readonly HashSet<Cell> _free = [];

        public Summary(Definition definition)
        {
            Definition = definition;
            Statements = definition.Body.All();
            Callees = [.. Statements.OfType<Call>().Select(static call => call.Callee).Distinct().Where(one => one != definition.Subroutine)];
            Add(Statements.Select(static one => one.Touched).OfType<Cell>(), definition.Body.Written());
        }

        public Definition Definition { get; }

        public List<Statement> Statements { get; }

        public Subroutine[] Callees { get; }

        /// <summary>In the order in which they were found, so that the generated text is the same each time.</summary>
        public List<Cell> Free { get; } = [];

        public HashSet<Cell> Written { get; } = [];

        /// <summary>Returns whether the callee had anything new.</summary>
        public bool Absorb(Summary callee)
        {
            int known = Free.Count + Written.Count;
            Add(callee.Free, callee.Written);
            return Free.Count + Written.Count > known;
        }

        private void Add(IEnumerable<Cell> touched, IEnumerable<Cell> written)
        {
            Free.AddRange(touched.Where(cell => cell.IsVariable && IsShared(cell) && _free.Add(cell)));
            Written.UnionWith(written.Where(IsShared));
        }

        private bool IsShared(Cell cell) => !cell.IsVariable || (!cell.IsPort && cell.Home != Definition.Subroutine);
    }
}
