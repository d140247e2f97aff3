using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>The parts that the generated methods of every kind of formula share.</summary>
/// <param name="code">Receives the lines.</param>
/// <param name="formula">The struct that gets them.</param>
/// <param name="dialect">The methods' number type.</param>
/// <param name="prefix">What the names of the subroutines' methods start with.</param>
internal sealed class Bodies(CodeWriter code, Formula formula, Dialect dialect, string prefix = "Formula")
{
    private readonly Names _methods = new(formula.Host.MemberNames.Concat(formula.Reserved));
    private readonly Queue<Unit> _units = new();
    private bool _isUnchecked;

    /// <summary>Opens a method's body. Generated integer arithmetic wraps, also in lanes that are not running.</summary>
    public void Open()
    {
        if (dialect.IsGeneric)
            code.Indented(RunEmitter.NumberConstraint(dialect.Number));

        code.Open();
        _isUnchecked = formula.ChecksOverflow;
        if (_isUnchecked)
            code.Line("unchecked").Open();
    }

    /// <summary>Closes the body, and writes the methods that it calls.</summary>
    public void Close()
    {
        CloseBody();
        while (_units.Count > 0)
        {
            var called = _units.Dequeue().Called;
            for (int index = 0; index < called.Count; index++)
            {
                called[index].Write(code, new Names(formula.Reserved), OpenSubroutine);
                CloseBody();
            }
        }
    }

    /// <summary>Opens a method of the slow path, which stays out of its caller's loop.</summary>
    public void OpenCareful(string signature)
    {
        code.Gap().Line("// For ties, and for points where the plain derivative is not finite.")
            .Line(FormulaEmitter.Option("NoInlining"))
            .Line($"private {signature}");
        Open();
    }

    /// <summary>Borrows memory for a method that has no sweep to lend it.</summary>
    public void Rent(Names names, Block body)
    {
        if (body.All().Exists(MethodWriter.NeedsWork))
            code.Line($"using var {names["work"]} = {Aliases.Work}.Rent();");
    }

    public void Write(Names names, Block body, Graph graph, Term[]? laneInputs = null) =>
        Writer(names, Simplifier.Optimize(body, graph), laneInputs).Write();

    /// <summary>The writer for a routine in the method that is open.</summary>
    /// <param name="names">The method's locals.</param>
    /// <param name="body">The statements.</param>
    /// <param name="laneInputs">The inputs that are vectors, or null for scalar code.</param>
    /// <param name="vectorizesLoops">Whether innermost loops may become vector code.</param>
    public MethodWriter Writer(Names names, Block body, Term[]? laneInputs, bool vectorizesLoops = false)
    {
        var unit = new Unit(dialect, body, laneInputs, NameOf) { VectorizesLoops = vectorizesLoops };
        _units.Enqueue(unit);
        return new MethodWriter(code, names, unit, body);
    }

    /// <summary>Writes the search for the smooth piece that holds beside the point.</summary>
    /// <param name="names">The method's locals.</param>
    /// <param name="routine">The formula, whose value the piece must meet.</param>
    /// <param name="attempt">The piece's statements, which come to their end only if it is accepted.</param>
    /// <param name="afterValue">What to do with the formula's value.</param>
    public void Search(Names names, Routine routine, Block attempt, params Statement[] afterValue)
    {
        string start = $"var {NearbyPiece.Search} = new {Dialect.Runtime}.PieceSearch<{dialect.Number}>({Template.Input(0)});";
        Write(names, [.. routine.Body, new Handover(start, routine.Result), .. afterValue], routine.Graph);
        code.Line("while (true)").Open();

        // A piece that C# does not take may read what is not there.
        bool mayThrow = routine.Body.All().Any(static statement => statement is Branch or Loop or Call or Check or Plain or Load { Index.IsConstant: false });
        if (mayThrow)
            code.Line("try").Open();

        Write(names, attempt, routine.Graph);
        if (mayThrow)
            code.Close().Line($"catch (global::System.Exception) when ({names["search"]}.Skip())").Open().Close();

        code.Close();
    }

    /// <summary>The statement that goes on to the next side unless a piece meets the formula and has usable derivatives.</summary>
    public static Handover Accept(NearbyPiece nearby, IEnumerable<Term> slopes, bool needsCurvature)
    {
        var piece = nearby.Piece.Result;
        var sizes = needsCurvature ? slopes.Append(nearby.Rate.Of(nearby.Rate.Of(piece))) : slopes;
        var size = sizes.Select(static slope => slope.Abs()).Aggregate(static (sum, next) => sum + next);
        return new Handover($"if (!{NearbyPiece.Search}.Accepts({Template.Input(0)}, {Template.Input(1)}))\n    continue;", piece, size);
    }

    /// <summary>No other generated member has an underscore in its name.</summary>
    private string NameOf(Subroutine subroutine) => _methods.Fresh($"{prefix}_{string.Concat(subroutine.Name.Where(char.IsLetterOrDigit))}");

    private void OpenSubroutine(string signature)
    {
        code.Gap().Line(FormulaEmitter.Option("NoInlining")).Line($"private {signature}");
        Open();
    }

    private void CloseBody()
    {
        if (_isUnchecked)
            code.Close();

        code.Close();
    }
}
