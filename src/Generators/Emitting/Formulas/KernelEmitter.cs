using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Reading;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the methods that add up one of the user's over a run of rows, and the struct by which the library calls them.</summary>
internal sealed partial class KernelEmitter
{
    private readonly CodeWriter _code;
    private readonly Formula _formula;
    private readonly Method _method;
    private readonly Bodies _bodies;
    private readonly Routine _term;
    private readonly RowKernel _kernel;
    private readonly Term _row, _weight;
    private readonly bool _hasRows;

    public KernelEmitter(CodeWriter code, Formula formula, Method method, bool hasRows, bool isJacobian = false)
    {
        (_code, _formula, _method, _hasRows) = (code, formula, method, hasRows);
        Type = "Formula" + method.Name + (isJacobian ? "Jacobian" : "");
        HasLanes = hasRows && method.HasLanes;
        var routine = method.Routine;
        bool isSquared = hasRows && !isJacobian && formula.Kind == FormulaKind.LeastSquares;
        _term = isSquared ? routine with { Result = routine.Result.Called("residual") * routine.Result } : routine;
        _row = hasRows ? method.Inputs[0] : routine.Graph.Given("row", Kind.Integer);
        _weight = routine.Graph.Given("weight");
        _kernel = new RowKernel(_term, _weight);
        _bodies = new Bodies(code, formula, Dialect.Double, Type);
    }

    /// <summary>The struct's name, with which the methods' names start.</summary>
    public string Type { get; }

    private bool HasLanes { get; set; }

    private Handover AddValue => new($"{Template.Local("sweep")}.Add({Template.Input(0)}, {Template.Input(1)});", _weight, _term.Result);

    public void Emit()
    {
        EmitShape();
        List<string> forms = [];

        // Nothing asks for the second derivatives of constraints.
        foreach (bool isProduct in _method.Count is null ? [false, true] : (bool[])[false])
        {
            string result = isProduct ? "Product" : "Gradient";
            if (HasLanes)
                forms.Add(EmitPlain("Lane" + result, isProduct, hasLanes: true));

            forms.Add(EmitPlain(result, isProduct, hasLanes: false));
            if (_kernel.Doubts.Exist)
                forms.Add(EmitCareful("Careful" + result, isProduct));
        }

        EmitStruct(forms);
    }

    private void EmitShape()
    {
        var names = new Names(_formula.Reserved);
        string[] traits =
        [
            .. HasLanes ? ["HasLanes = true"] : Array.Empty<string>(),
            .. _kernel.Doubts.Exist ? ["HasCareful = true"] : Array.Empty<string>(),
            .. _method.IsSerial ? ["IsSerial = true"] : Array.Empty<string>(),
        ];
        string settings = traits.Length == 0 ? "" : $" {{ {string.Join(", ", traits)} }}";
        string shape = $"return new({(_hasRows ? "Rows" : "1")}, {names["dimension"]}, {Template.Input(0)}){settings};";
        _code.Gap().Line($"private {Aliases.Shape} {Type}Shape()");
        _bodies.Open();
        _code.Line($"int {names["dimension"]} = Dimension{(_method.Count is { } count ? " + " + count : "")};");
        _bodies.Write(names, [new Handover(shape, Costing.Of(_term, _row))], _term.Graph);
        _bodies.Close();
    }

    private string EmitPlain(string form, bool isProduct, bool hasLanes)
    {
        var body = _kernel.Plain(isProduct, LaneInputs(hasLanes), isTied =>
        [
            .. isTied == _term.Graph.Never ? Array.Empty<Statement>() : [Defer(isTied, hasLanes)],
            .. isProduct ? Array.Empty<Statement>() : [AddValue],
        ]);

        string what = isProduct ? "Hessian times a direction" : "value and gradient";
        string how = hasLanes ? ", with a row in each lane" : _hasRows ? ", a row at a time" : "";
        string summary = $"Adds the {what} of {_method.Name}{how}. The code runs forwards, and then backwards for the slopes.";
        return EmitRows(form, summary, body, hasLanes);
    }

    private Term[]? LaneInputs(bool hasLanes) => hasLanes ? [_row, _weight] : null;

    private string EmitRows(string form, string comment, Block body, bool hasLanes)
    {
        var names = new Names(_formula.Reserved);
        var laneInputs = LaneInputs(hasLanes);

        // Inlined into its small caller, a kernel would use up the JIT's budget there and leave its vector operations as calls.
        _code.Gap().Line($"// {comment}")
            .Line(FormulaEmitter.Option("NoInlining", "AggressiveOptimization"))
            .Line($"private void {Type}{form}(ref {Aliases.Sweep} {names["sweep"]})");
        _bodies.Open();
        Prologue(names, body, hasLanes);
        var writer = _bodies.Writer(names, body, laneInputs, vectorizesLoops: !hasLanes);
        writer.Terms.Rows = _hasRows && !_method.IsSerial ? new Dependence(body, [_row, _weight], countsGuards: true) : null;
        writer.Write(() => OpenRows(names, hasLanes));
        _code.Close();
        _bodies.Close();
        return form;
    }

    private static Handover Defer(Term isTied, bool hasLanes)
    {
        string test = hasLanes ? $"{Aliases.Math}.Any({Template.Input(0)})" : Template.Input(0);
        return new Handover($"if ({test})\n{{\n    {Template.Local("sweep")}.Defer();\n    return;\n}}", isTied);
    }

    private string EmitCareful(string form, bool isProduct)
    {
        var names = new Names(_formula.Reserved);
        var body = _kernel.Careful(isProduct, nearby => Bodies.Accept(nearby, [nearby.Rate.Of(nearby.Piece.Result)], isProduct));
        _bodies.OpenCareful($"void {Type}{form}(ref {Aliases.Sweep} {names["sweep"]})");
        Prologue(names, [.. _term.Body, .. body], hasLanes: false);
        OpenRows(names, hasLanes: false);
        _bodies.Search(names, _term, [.. body, new Handover("break;")], isProduct ? [] : [AddValue]);
        _code.Close();
        _bodies.Close();
        return form;
    }

    private void Prologue(Names names, Block body, bool hasLanes)
    {
        string sweep = names["sweep"];
        var spans = MemoryWriter.Cells(body)
            .Where(static cell => cell.Storage is Storage.Point or Storage.Sums)
            .Select(static cell => cell.Name);
        foreach (string span in spans.Distinct())
            _code.Line($"var {names[span]} = {sweep}.{span switch { "sums" => "Sums", "direction" => "Direction", _ => "Point" }};");

        if (hasLanes)
            _code.Line($"var {names["laneSums"]} = {sweep}.LaneSums;");

        _code.Line($"var {names["work"]} = {sweep}.Work;").Line($"int {names["dimension"]} = {sweep}.Point.Length;");
    }

    private void OpenRows(Names names, bool hasLanes)
    {
        string Out(Term input) => $"out {Dialect.Double.Type(input.Kind, "", hasLanes)} {names.Fill(input.Node.Text)}";
        _code.Line($"while ({names["sweep"]}.Next({Out(_row)}, {Out(_weight)}))").Open();
    }

    private void EmitStruct(List<string> forms)
    {
        var self = _formula.Host.Self;
        string parameters = string.Join(", ", self.TypeParameters.Select(SymbolExtensions.Escaped));
        string model = self.Name.Escaped() + (self.TypeParameters.Count == 0 ? "" : $"<{parameters}>");
        _code.Gap().Line($"private readonly struct {Type}({model} model) : {Dialect.Runtime}.IRowKernel").Open()
            .Line($"public {Aliases.Shape} Shape => model.{Type}Shape();")
            .Gap()
            .Line($"public void Run({Aliases.Form} form, ref {Aliases.Sweep} sweep)").Open()
            .Line("switch (form)").Open();
        foreach (string form in forms)
            _code.Line($"case {Aliases.Form}.{form}:").Indented($"model.{Type}{form}(ref sweep);").Indented("break;");

        _code.Close().Close().Close();
    }
}
