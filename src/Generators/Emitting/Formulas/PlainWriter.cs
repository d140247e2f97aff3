using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes plain C#: once, or in vector code once for each running lane.</summary>
internal sealed class PlainWriter(MethodWriter method)
{
    private CodeWriter Code => method.Code;

    private Dialect Dialect => method.Dialect;

    public void Write(Plain plain)
    {
        bool isByLane = method.Lanes is not null && (!plain.IsStable || plain.Inputs.Any(method.Terms.IsVector));
        string[] inputs = [.. plain.Inputs.Select(Input)];
        if (plain.IsExpression && !isByLane)
        {
            var leaf = plain.Outputs[0];
            string value = method.Names.Fill(plain.Code, inputs);
            bool isLifted = leaf.Kind == Kind.Real && Dialect.IsGeneric;
            method.Define(plain, leaf, isLifted ? Dialect.Lift($"(double)({value})") : value, Dialect.Type(leaf.Kind, leaf.Node.Text, false));
            return;
        }

        string[] results = [.. plain.Outputs.Select(leaf => Result(leaf, isByLane))];
        string lane = isByLane ? method.Names["lane"] : "";
        string code = plain.IsExpression ? $"{Template.Output(0)} = {plain.Code};" : plain.Code;
        if (isByLane)
            OpenLanes(lane);
        else
            Code.Open();

        Code.Lines(method.Names.Fill(code, inputs, [.. results.Select(result => isByLane ? $"{result}[{lane}]" : result)]).Split(Template.LineBreak));
        Code.Close().Gap();
        foreach (var (leaf, result) in plain.Outputs.Zip(results, static (leaf, result) => (leaf, result)))
            method.Define(plain, leaf, isByLane ? Packed(leaf.Kind, result) : leaf.Kind == Kind.Real ? Dialect.Lift(result) : result);
    }

    /// <summary>Opens a loop over the running lanes.</summary>
    public void OpenLanes(string lane)
    {
        Code.Line($"for (int {lane} = 0; {lane} < {Dialect.RealVector}.Count; {lane}++)").Open();
        if (method.Mask is { } mask)
            Code.Line($"if (!{Aliases.Lanes}.Has({mask}, {lane}))").Indented("continue;").Gap();
    }

    /// <summary>The term as plain code sees it, in the current lane if it has one for each.</summary>
    public string Input(Term term)
    {
        string value = method.Terms.Variable(term);
        if (method.Terms.IsVector(term))
            value = term.Kind == Kind.Flag ? $"{Aliases.Lanes}.Has({value}, {method.Names["lane"]})" : $"{value}[{method.Names["lane"]}]";

        return term.Kind == Kind.Real ? Dialect.Lower(value) : value;
    }

    private string Result(Term leaf, bool isByLane)
    {
        string name = method.Names.Fresh((leaf.Name ?? "plain") + (isByLane ? "Lanes" : "Result"));
        Code.Line($"{(isByLane ? Dialect.Buffer(leaf.Kind, leaf.Node.Text) : Dialect.PlainType(leaf.Kind, leaf.Node.Text))} {name} = default;");
        return name;
    }

    private string Packed(Kind kind, string lanes) => kind == Kind.Object ? lanes : $"{Aliases.Lanes}.Pack<{Dialect.Number}>({lanes})";
}
