using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>A routine as it is written out: what its method shares with the methods of its subroutines.</summary>
internal sealed class Unit
{
    private readonly Dictionary<(int Origin, Cell Cell), int> _sites = [];
    private readonly Dictionary<Subroutine, SubroutineWriter> _subroutines = [];
    private readonly Func<Subroutine, string> _name;
    private int _siteCount;

    /// <param name="dialect">The number type.</param>
    /// <param name="body">The statements.</param>
    /// <param name="laneInputs">The inputs that are vectors, or null for scalar code.</param>
    /// <param name="name">Chooses the name of a subroutine's method.</param>
    public Unit(Dialect dialect, Block body, Term[]? laneInputs, Func<Subroutine, string> name)
    {
        Dialect = dialect;
        Body = body;
        Calls = new CallGraph(body);
        Declared = body.Scopes().ToLookup(static pair => pair.Value, static pair => pair.Key);
        Lanes = laneInputs is null ? null : new Dependence(body, laneInputs);
        Arenas = Arena.Of(body);
        _name = name;
    }

    public Dialect Dialect { get; }

    public Block Body { get; }

    public CallGraph Calls { get; }

    /// <summary>The variables whose scope each block is.</summary>
    public ILookup<Block, Cell> Declared { get; }

    public Dependence? Lanes { get; }

    public Arena[] Arenas { get; }

    /// <summary>Whether innermost loops may become vector code.</summary>
    public bool VectorizesLoops { get; init; }

    /// <summary>The type of the elements of scratch and of the tape.</summary>
    public string OwnElement => Lanes is null ? Dialect.Number : Dialect.RealVector;

    /// <summary>The subroutines that have been called so far. Writing one may add others.</summary>
    public List<SubroutineWriter> Called { get; } = [];

    public SubroutineWriter Subroutine(Subroutine callee)
    {
        if (!_subroutines.TryGetValue(callee, out var writer))
        {
            writer = new SubroutineWriter(this, callee, _name(callee));
            _subroutines[callee] = writer;
            Called.Add(writer);
        }

        return writer;
    }

    /// <summary>The number of a buffer that nothing else has.</summary>
    public int NewSite() => _siteCount++;

    /// <summary>The number of a load's buffer, which its twin in the reverse sweep shares.</summary>
    public int Site(Load load) =>
        _sites.TryGetValue((load.Origin, load.Cell), out int site) ? site : _sites[(load.Origin, load.Cell)] = NewSite();
}
