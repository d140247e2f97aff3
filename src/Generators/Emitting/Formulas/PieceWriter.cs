using Composable.Generators.Derivatives;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the slow path of a derivative: a search for the smooth piece that holds beside the point.</summary>
internal sealed class PieceWriter
{
    private readonly Term _value;
    private readonly NearbyPiece _nearby;

    public PieceWriter(Term value, Term[] variables)
    {
        _value = value;
        _nearby = new NearbyPiece(variables, value.Graph.Input("search.Side"));
        Piece = _nearby.Of(value);
        Gradient = [.. variables.Select(variable => Differentiator.By(variable, isCareful: true).Of(Piece))];
    }

    /// <summary>The formula on the side that is being tried.</summary>
    public Term Piece { get; }

    public Term[] Gradient { get; }

    /// <summary>Writes the loop, with the statements that end the method once a piece is accepted.</summary>
    public void Write(CodeWriter code, string number, bool needsCurvature, Func<TermWriter, IEnumerable<string>> finish)
    {
        var size = Gradient.Select(static slope => slope.Abs()).Aggregate(static (sum, next) => sum + next);
        if (needsCurvature)
            size += _nearby.Rate.Of(_nearby.Rate.Of(Piece)).Abs();

        // A piece that C# does not take may read what is not there.
        bool mayThrow = Piece.Parts().Any(static part => part.Node is { Operation: Operation.Input, A: >= 0 });
        var terms = new TermWriter(code, number, isVector: false);
        code.Line($"var search = new global::Composable.Authoring.PieceSearch<{number}>({terms.Write(_value)});")
            .Line("while (true)");
        if (mayThrow)
            code.Open().Line("try");

        code.Open();
        code.Line($"if (!search.Accepts({terms.Write(Piece)}, {terms.Write(size)}))").Indented("continue;").Gap();
        code.Lines([.. finish(terms)]).Close();
        if (mayThrow)
            code.Line("catch (global::System.Exception) when (search.Skip())").Open().Close().Close();
    }
}
