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
    /// <summary>To optimise a careful method with more operations may take the JIT seconds, which its few rows never repay.</summary>
    private const int LargestOptimized = 1000;

    private const string Optimized = "AggressiveOptimization", Unoptimized = "NoOptimization";

    private readonly Names _methods = new(formula.Host.MemberNames.Concat(formula.Reserved));
    private readonly Queue<Unit> _units = new();
    private bool _isUnchecked;

    /// <summary>How the JIT compiles the open method and its subroutines. Left to itself, it would do so again for each hot loop.</summary>
    private string _effort = Optimized;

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
                called[index].Write(code, new Names(formula.Reserved), signature => OpenApart(signature, comment: null));
                CloseBody();
            }
        }

        _effort = Optimized;
    }

    /// <summary>
    /// Opens a private method that is compiled once, at its first call. Inlined into its small caller, it would use up the JIT's
    /// budget there and leave its vector operations as calls.
    /// </summary>
    public void OpenApart(string signature, string? comment)
    {
        code.Gap().Lines(comment is null ? [] : ["// " + comment]).Line(FormulaEmitter.Option("NoInlining", _effort)).Line($"private {signature}");
        Open();
    }

    /// <summary>Opens a method of the slow path, which is worth optimising only if that is quick.</summary>
    public void OpenCareful(string signature, Block body)
    {
        _effort = body.Size() <= LargestOptimized ? Optimized : Unoptimized;
        OpenApart(signature, "For ties, and for points where the plain derivative is not finite.");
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
    /// <param name="nearby">The pieces of the formula.</param>
    /// <param name="attempt">The piece's statements, which come to their end only if it is accepted.</param>
    /// <param name="afterValue">What to do with the formula's value.</param>
    public void Search(Names names, NearbyPiece nearby, Block attempt, params Statement[] afterValue)
    {
        var routine = nearby.Whole;
        if (!nearby.HasSides)
        {
            Write(names, attempt, routine.Graph);
            return;
        }

        string start = $"var {NearbyPiece.Search} = new {Dialect.Runtime}.PieceSearch<{dialect.Number}>({Template.Input(0)});";
        Write(names, [.. routine.Body, new Handover(start, routine.Result), .. afterValue], routine.Graph);
        code.Line("while (true)").Open();

        // A piece that C# does not take may read what is not there.
        bool mayThrow = routine.Body.All()
            .Any(static statement => statement is Branch or Loop or Call or Check or Plain or Load { Index.IsConstant: false });
        if (mayThrow)
            code.Line("try").Open();

        Write(names, attempt, routine.Graph);
        if (mayThrow)
            code.Close().Line($"catch (global::System.Exception) when ({names["search"]}.Skip())").Open().Close();

        code.Close();
    }

    /// <summary>The statement that goes on to the next side unless a piece meets the formula and has usable derivatives.</summary>
    public static Block Accept(NearbyPiece nearby, IEnumerable<Term> slopes, bool needsCurvature)
    {
        if (!nearby.HasSides)
            return [];

        var piece = nearby.Piece.Result;
        var sizes = needsCurvature ? slopes.Append(nearby.Rate.Of(nearby.Rate.Of(piece))) : slopes;
        var size = sizes.Select(static slope => slope.Abs()).Aggregate(static (sum, next) => sum + next);
        return [new Handover($"if (!{NearbyPiece.Search}.Accepts({Template.Input(0)}, {Template.Input(1)}))\n    continue;", piece, size)];
    }

    /// <summary>No other generated member has an underscore in its name.</summary>
    private string NameOf(Subroutine subroutine) => _methods.Fresh($"{prefix}_{string.Concat(subroutine.Name.Where(char.IsLetterOrDigit))}");

    private void CloseBody()
    {
        if (_isUnchecked)
            code.Close();

        code.Close();
    }
}
