using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the frame of a kernel: methods that take rows from a sweep, and the struct by which the library calls them.</summary>
/// <param name="code">Receives the lines.</param>
/// <param name="formula">The model.</param>
/// <param name="method">What a row computes.</param>
/// <param name="type">The struct's name, with which the methods' names start.</param>
/// <param name="hasRows">Whether the method takes a row. If not, it is a sum of one.</param>
internal sealed class KernelWriter(CodeWriter code, Formula formula, Method method, string type, bool hasRows)
{
    public static readonly string Sweep = Template.Local("sweep");

    public Bodies Bodies { get; } = new(code, formula, Dialect.Double, type);

    public Term Row { get; } = hasRows ? method.Inputs[0] : method.Routine.Graph.Given("row", Kind.Integer);

    public Term Weight { get; } = method.Routine.Graph.Given("weight");

    public bool HasLanes => hasRows && method.HasLanes;

    public Term[]? LaneInputs(bool hasLanes) => hasLanes ? [Row, Weight] : null;

    /// <summary>Writes the method that gives the kernel's sizes, and returns the call of it.</summary>
    /// <param name="costed">The routine whose gradient says what a row costs.</param>
    /// <param name="traits">The settings beside those of the method itself.</param>
    /// <param name="parts">What its parts cost, if it runs an objective in parts.</param>
    public string Shape(Routine costed, IEnumerable<string> traits, PartCosts? parts = null)
    {
        var names = new Names(formula.Reserved);
        string[] all =
            [.. HasLanes ? ["HasLanes = true"] : Array.Empty<string>(), .. traits, .. method.IsSerial ? ["IsSerial = true"] : Array.Empty<string>()];
        string settings = all.Length == 0 ? "" : $" {{ {string.Join(", ", all)} }}";
        string shape = $"return new({(hasRows ? "Rows" : "1")}, {names["dimension"]}, {Template.Input(0)}){settings};";
        code.Gap().Line($"private {Aliases.Shape} {type}Shape()");
        Bodies.Open();
        code.Line($"int {names["dimension"]} = Dimension{(method.Count is { } count ? " + " + count : "")};");
        if (parts is null)
            Bodies.Write(names, [new Handover(shape, Costing.Of(costed, Row))], Row.Graph);
        else
            PartsWriter.Write(code, Bodies, names, parts, settings);

        Bodies.Close();
        return $"model.{type}Shape()";
    }

    /// <summary>Writes a method that runs the statements for each row.</summary>
    /// <param name="form">What its name ends in.</param>
    /// <param name="what">What it does.</param>
    /// <param name="body">The statements.</param>
    /// <param name="hasLanes">Whether it has a row in each lane.</param>
    /// <param name="flag">A further parameter.</param>
    /// <param name="mayPair">Whether its rows only add to sums, so that it may take two vectors of them at once.</param>
    public void Plain(string form, string what, Block body, bool hasLanes, Term? flag = null, bool mayPair = false)
    {
        var names = new Names(formula.Reserved);
        Bodies.OpenApart(Signature(names, form, flag), what + (hasLanes ? ", with a row in each lane." : hasRows ? ", a row at a time." : "."));
        var prologue = code.Hold();
        var pairing = hasLanes && mayPair ? Pairing.Of(body, [Row, Weight]) : null;
        var inputs = pairing?.Inputs ?? [Row, Weight];
        body = pairing?.Body ?? body;
        var writer = Bodies.Writer(names, body, hasLanes ? inputs : null, vectorizesLoops: !hasLanes);
        writer.Terms.Rows = hasRows && !method.IsSerial ? new Dependence(body, inputs, countsGuards: true) : null;
        writer.Pairing = pairing;
        writer.Write(() => OpenRows(names, inputs, hasLanes));
        code.Close();
        prologue(Prologue(names, body));
        Bodies.Close();
    }

    /// <summary>Writes a method of the slow path, whose rows <paramref name="write"/> works through.</summary>
    public void Careful(string form, Block body, Term? flag, Action<Names> write)
    {
        var names = new Names(formula.Reserved);
        Bodies.OpenCareful(Signature(names, form, flag), body);
        var prologue = code.Hold();
        OpenRows(names, [Row, Weight], hasLanes: false);
        write(names);
        code.Close();
        prologue(Prologue(names, [.. method.Routine.Body, .. body]));
        Bodies.Close();
    }

    /// <param name="name">The struct's name.</param>
    /// <param name="shape">The expression of its sizes.</param>
    /// <param name="run">Writes the statements of its <c>Run</c>.</param>
    /// <param name="loss">The expression of a loss's slopes at <c>s</c>, if it has one.</param>
    public void Struct(string name, string shape, Action<CodeWriter> run, string? loss = null)
    {
        code.Gap().Line($"private readonly struct {name}({Signatures.Self(formula)} model) : {Dialect.Runtime}.IRowKernel").Open()
            .Line($"public {Aliases.Shape} Shape => {shape};")
            .Gap()
            .Line($"public void Run({Aliases.Form} form, ref {Aliases.Sweep} sweep)").Open();
        run(code);
        code.Close();
        if (loss is not null)
            code.Gap().Line($"public (double Slope, double Curvature) Loss(double s) => {loss};");

        code.Close();
    }

    /// <summary>Declares those of the sweep's parts that the method has used.</summary>
    private static IEnumerable<string> Prologue(Names names, Block body)
    {
        var points = MemoryWriter.Cells(body).Where(static cell => cell.Storage == Storage.Point).Select(static cell => cell.Name).Distinct();
        (string Key, string Part)[] parts =
        [
            .. points.Select(static key => (key, key == "direction" ? "Direction" : "Point")),
            ("sums", "Sums"), ("laneSums", "LaneSums"), ("work", "Work"), ("dimension", "Point.Length"),
        ];
        return parts.Where(part => names.Has(part.Key)).Select(part => $"var {names[part.Key]} = {names["sweep"]}.{part.Part};");
    }

    private string Signature(Names names, string form, Term? flag) =>
        names.Fill($"void {type}{form}(ref {Aliases.Sweep} {Sweep}{(flag is { } given ? ", bool " + given.Node.Text : "")})");

    private void OpenRows(Names names, Term[] inputs, bool hasLanes)
    {
        string Out(Term input) => $"out {Dialect.Double.Type(input.Kind, "", hasLanes)} {names.Fill(input.Node.Text)}";
        code.Line($"while ({names["sweep"]}.Next({string.Join(", ", inputs.Select(Out))}))").Open();
    }
}
