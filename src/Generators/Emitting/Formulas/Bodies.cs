using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>The parts that the generated methods of every kind of formula share.</summary>
internal sealed class Bodies(CodeWriter code, Formula formula, Dialect dialect)
{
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

    public void Close()
    {
        if (_isUnchecked)
            code.Close();

        code.Close();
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
        if (MethodWriter.NeedsWork(body))
            code.Line($"using var {names["work"]} = {Dialect.Runtime}.FormulaWork.Rent();");
    }

    public void Write(Names names, Block body, Graph graph, Term[]? laneInputs = null) =>
        new MethodWriter(code, names, dialect, Simplifier.Apply(body, graph), laneInputs).Write();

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
        bool mayThrow = routine.Body.All().Any(static statement => statement is Branch or Loop or Check or Plain or Load { Index.IsConstant: false });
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
}
