using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>
/// Writes a loss's value, slope and curvature, on scalars and on vectors. With one variable, forwards is the cheaper way.
/// </summary>
internal sealed class LossEmitter
{
    private const string CarefulSlope = "FormulaCarefulSlope", CarefulCurvature = "FormulaCarefulCurvature";

    private static readonly string First = Template.Input(0), Second = Template.Input(1), Third = Template.Input(2);
    private static readonly string Arguments = $"{Template.Local("z")}, {Template.Local("y")}";

    private readonly CodeWriter _code;
    private readonly Formula _formula;
    private readonly Dialect _dialect;
    private readonly Bodies _bodies;
    private readonly Doubts _doubts;

    public LossEmitter(CodeWriter code, Formula formula)
    {
        _code = code;
        _formula = formula;
        _dialect = new Dialect(formula.Number);
        _bodies = new Bodies(code, formula, _dialect);
        _doubts = new Doubts(Routine, [Output]);
    }

    private Routine Routine => _formula.Main.Routine;

    private Term Output => _formula.Main.Inputs[0];

    private string Number => _dialect.Number;

    public void Emit()
    {
        foreach (bool isVector in (bool[])[false, true])
        {
            Method("Returns the loss, and writes its derivative in z", "Evaluate", isVector);
            Method("The loss's derivative in z", "Slope", isVector);
            Method("The loss's second derivative in z", "Curvature", isVector);
        }

        if (!_doubts.Exist)
            return;

        Careful(CarefulSlope, order: 1);
        Careful(CarefulCurvature, order: 2);
    }

    private Term[] Derivatives(ref Block body, Term value, int order, bool isCareful)
    {
        var slope = Tangent.By([(Output, Output.Of(1))], ref body, [value], "Slope", isCareful);
        return order == 1 ? slope : [slope[0], .. Tangent.By([(Output, Output.Of(1))], ref body, slope, "Curvature", isCareful)];
    }

    private void Method(string summary, string name, bool isVector)
    {
        var names = new Names(_formula.Reserved);
        string type = isVector ? _dialect.RealVector : Number;
        bool writesSlope = name == "Evaluate";
        _code.Gap()
            .Line($"/// <summary>{summary}{(isVector ? ", lane by lane" : "")}.</summary>")
            .Line(FormulaEmitter.Option("AggressiveInlining"))
            .Line($"public {type} {name}<{Number}>({type} {names["z"]}, {type} {names["y"]}"
                + $"{(writesSlope ? $", out {type} {names["slope"]}" : "")})");
        _bodies.Open();
        if (isVector && !_formula.Main.HasLanes)
            ByLane(names, name, writesSlope);
        else
            Derive(names, order: name == "Curvature" ? 2 : 1, isVector, writesSlope);

        _bodies.Close();
    }

    private void Derive(Names names, int order, bool isVector, bool writesSlope)
    {
        var (body, isTied) = _doubts.Watch(order);
        var derivative = Derivatives(ref body, Routine.Result, order, isCareful: false)[^1];

        // The plain derivative, or the careful one where that is in doubt.
        string careful = "this." + (order == 1 ? CarefulSlope : CarefulCurvature);
        string chosen = !_doubts.Exist ? First
            : isVector ? $"{Aliases.Math}.Any({Second}) ? {careful}({Arguments}, {Second}, {First}) : {First}"
            : $"{Second} ? {careful}({Arguments}) : {First}";
        string code = writesSlope ? $"{Template.Local("slope")} = {chosen};\nreturn {Third};" : $"return {chosen};";
        var handover = new Handover(code, derivative, _doubts.About(isTied, derivative), writesSlope ? Routine.Result : Output);
        _bodies.Rent(names, body);
        _bodies.Write(names, [.. body, handover], Routine.Graph, isVector ? _formula.Main.Inputs : null);
    }

    private void ByLane(Names names, string name, bool writesSlope)
    {
        string lane = names["lane"], results = names["results"], slopes = names["slopes"];
        string span = $"global::System.Span<{Number}>", room = $"stackalloc {Number}[{_dialect.RealVector}.Count]";
        string slopeArgument = writesSlope ? $", out {slopes}[{lane}]" : "";
        _code.Line($"{span} {results} = {room}{(writesSlope ? $", {slopes} = {room}" : "")};")
            .Line($"for (int {lane} = 0; {lane} < {results}.Length; {lane}++)")
            .Indented($"{results}[{lane}] = {name}({names["z"]}[{lane}], {names["y"]}[{lane}]{slopeArgument});")
            .Gap()
            .Lines(writesSlope ? [$"{names["slope"]} = new {_dialect.RealVector}({slopes});"] : [])
            .Line($"return new {_dialect.RealVector}({results});");
    }

    private void Careful(string name, int order)
    {
        var names = new Names(_formula.Reserved);
        var nearby = new NearbyPiece(Routine, [Output]);
        var body = nearby.Piece.Body;
        var derivatives = Derivatives(ref body, nearby.Piece.Result, order, isCareful: true);
        Block attempt = [.. body, .. Bodies.Accept(nearby, [derivatives[0]], order == 2), new Handover($"return {First};", derivatives[^1])];
        _bodies.OpenCareful($"{Number} {name}<{Number}>({Number} {names["z"]}, {Number} {names["y"]})", attempt);
        _bodies.Rent(names, body);
        _bodies.Search(names, nearby, attempt);
        _bodies.Close();

        string vector = _dialect.RealVector;
        _bodies.OpenCareful($"{vector} {name}<{Number}>({vector} z, {vector} y, {vector} doubt, {vector} plain)", []);
        _code.Line($"global::System.Span<{Number}> lanes = stackalloc {Number}[{vector}.Count];")
            .Line("for (int lane = 0; lane < lanes.Length; lane++)")
            .Indented($"lanes[lane] = doubt[lane] == {Number}.Zero ? plain[lane] : {name}(z[lane], y[lane]);")
            .Gap()
            .Line($"return new {vector}(lanes);");
        _bodies.Close();
    }
}
