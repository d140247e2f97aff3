namespace Composable.Tests.Language;

/// <summary>Which method of a model the text of a case is the body of. A file is a whole source, with checks of its own.</summary>
internal enum Form { Term, Residual, Value, File }

/// <summary>A formula that probes a part of C#. <c>README.md</c> gives the format.</summary>
/// <param name="Name">An identifier that no other case has.</param>
/// <param name="Form">What the text is.</param>
/// <param name="IsNeeded">Whether a refusal is a failure.</param>
/// <param name="Text">The statements, then any members and types.</param>
internal sealed record Case(string Name, Form Form, bool IsNeeded, string Text)
{
    public const string MembersMark = "//-- members", TypesMark = "//-- types";

    private const string HeadingMark = "\n//// ", NeededMark = "needed";

    /// <summary>Keeps the types of this case from those of the others in its compilation, and marks its generated code.</summary>
    public string Namespace => $"Case_{Name}_";

    /// <summary>The case as a user's file. It calls <c>Fit</c>, since a refusal must bring no second error there.</summary>
    public string Source => $"namespace {Namespace} {{\n{(Form == Form.File ? Text : Model())}\n}}";

    public static Case[] Parse(string text) => [.. $"\n{text}".ReplaceLineEndings("\n").Split(HeadingMark).Skip(1).Select(ParseOne)];

    private static Case ParseOne(string section)
    {
        var (heading, text) = Cut(section, "\n");
        string[] words = heading.Split(' ');
        string form = words[1..].Except([NeededMark]).SingleOrDefault(nameof(Form.Term));
        return new(words[0], Enum.Parse<Form>(form, ignoreCase: true), words.Contains(NeededMark), text);
    }

    private static (string Before, string After) Cut(string text, string mark) =>
        text.Split(mark, 2) is [var before, var after] ? (before, after) : (text, "");

    private string Model()
    {
        var (inside, types) = Cut(Text, TypesMark);
        var (statements, members) = Cut(inside, MembersMark);
        bool hasRows = Form != Form.Value;
        return $$"""
            using System.Numerics.Tensors;
            using Composable;

            [{{Form switch { Form.Term => "FiniteSum", Form.Residual => "LeastSquares", _ => "Objective" }}}]
            public partial struct M({{CaseData.Parameters}})
            {
            {{(hasRows ? "public int Rows => n;" : "")}}
            public int Dimension => 2 * width;
            public double {{Form}}(ReadOnlySpan<double> x{{(hasRows ? ", int row" : "")}})
            {
            {{(hasRows ? "" : "int row = n / 2;")}}
            {{statements}}
            }
            {{members}}
            }
            static class Caller { static object Fit(M model) => model.Fit(new double[model.Dimension]); }
            {{types}}
            """;
    }
}
