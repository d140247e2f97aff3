using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Reading;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the methods that add up one of the user's over a run of rows, and the struct by which the library calls them.</summary>
/// <remarks>
/// A residual has a second struct, for its Jacobian. A row of that is the gradient of the residual itself, so the two share the
/// methods for gradients, and a parameter says whether to square.
/// </remarks>
internal sealed class KernelEmitter
{
    /// <summary>The size of a formula of a few lines, whose time on a small batch goes mostly into setting the sweep up.</summary>
    private const int ShortFormula = 60;

    private static readonly string Sweep = Template.Local("sweep"), First = Template.Input(0), Second = Template.Input(1), Third = Template.Input(2);

    private readonly CodeWriter _code;
    private readonly Formula _formula;
    private readonly Method _method;
    private readonly Bodies _bodies;
    private readonly RowKernel _kernel;
    private readonly Term _row, _weight, _squaresGradient, _squaresProduct;
    private readonly bool _hasRows, _isResidual;

    /// <summary>Whether the row picks a variable. All lanes then add to one vector of sums, so they give no rows of a Jacobian.</summary>
    private bool _mixesLanes;

    public KernelEmitter(CodeWriter code, Formula formula, Method method, bool hasRows)
    {
        (_code, _formula, _method, _hasRows) = (code, formula, method, hasRows);
        _isResidual = hasRows && formula.Kind == FormulaKind.LeastSquares;
        _row = hasRows ? method.Inputs[0] : Graph.Given("row", Kind.Integer);
        _weight = Graph.Given("weight");
        _squaresGradient = _isResidual ? Graph.Given("isSquared", Kind.Flag) : Graph.Never;
        _squaresProduct = _isResidual ? Graph.Always : Graph.Never;
        _kernel = new RowKernel(method.Routine, _weight);
        _bodies = new Bodies(code, formula, Dialect.Double, Type);
        Result.Called(_isResidual ? "residual" : null);
    }

    /// <summary>The struct's name, with which the methods' names start.</summary>
    public string Type => "Formula" + _method.Name;

    public string JacobianType => Type + "Jacobian";

    private bool HasLanes => _hasRows && _method.HasLanes;

    private Graph Graph => _method.Routine.Graph;

    private Term Result => _method.Routine.Result;

    /// <summary>Hands the row's value to the sweep.</summary>
    private Handover Report => _isResidual
        ? new($"if ({_squaresGradient.Node.Text})\n    {Sweep}.Add({First}, {Second});\nelse\n    {Sweep}.Keep({Third});", _weight, Result * Result, Result)
        : new($"{Sweep}.Add({First}, {Second});", _weight, Result);

    public void Emit()
    {
        EmitShape();
        var gradients = EmitForms("Gradient", HasLanes, EmitGradient, isProduct: false);

        // Nothing asks for the second derivatives of constraints.
        var products = _method.Count is null ? EmitForms("Product", HasLanes, EmitProduct, isProduct: true) : [];
        string shape = $"model.{Type}Shape()";
        EmitStruct(Type, shape, [.. Cases(gradients, _isResidual ? ", isSquared: true" : ""), .. Cases(products, "")]);
        if (!_isResidual)
            return;

        var rates = EmitForms("Rate", HasLanes && !_mixesLanes, EmitRate, isProduct: null);
        EmitStruct(JacobianType, shape + (_mixesLanes ? " with { HasLanes = false }" : ""), [.. Cases(gradients, ", isSquared: false"), .. Cases(rates, "")]);
    }

    /// <summary>A Jacobian's product is the rate of its residual.</summary>
    private IEnumerable<string> Cases(List<(string Form, string Method)> forms, string arguments) => forms
        .GroupBy(static one => one.Method, static one => $"{Aliases.Form}.{one.Form.Replace("Rate", "Product")}")
        .Select(group => $"case {string.Join(" or ", group)}: model.{Type}{group.Key}(ref sweep{arguments}); break;");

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
        string shape = $"return new({(_hasRows ? "Rows" : "1")}, {names["dimension"]}, {First}){settings};";
        var cost = Costing.Of(_method.Routine with { Result = _squaresProduct.Choose(Result * Result, Result) }, _row);
        _code.Gap().Line($"private {Aliases.Shape} {Type}Shape()");
        _bodies.Open();
        _code.Line($"int {names["dimension"]} = Dimension{(_method.Count is { } count ? " + " + count : "")};");
        _bodies.Write(names, [new Handover(shape, cost)], Graph);
        _bodies.Close();
    }

    /// <summary>Writes the methods for one result, and returns for each form what the name of its method ends in.</summary>
    /// <param name="result">What they compute.</param>
    /// <param name="hasLanes">Whether one of them has a row in each lane.</param>
    /// <param name="emitPlain">Writes a plain one, from that ending and from whether it has lanes, and returns the ending.</param>
    /// <param name="isProduct">Which careful one there is, or null for none.</param>
    private List<(string Form, string Method)> EmitForms(string result, bool hasLanes, Func<string, bool, string> emitPlain, bool? isProduct)
    {
        bool hasCareful = isProduct is not null && _kernel.Doubts.Exist;
        List<(string Form, string Method)> forms = [];
        if (hasLanes)
            forms.Add(("Lane" + result, emitPlain("Lane" + result, true)));

        forms.Add((result, hasCareful && hasLanes && NeedsNoPlainScalars() ? "Careful" + result : emitPlain(result, false)));
        if (hasCareful)
            forms.Add(("Careful" + result, EmitCareful("Careful" + result, isProduct!.Value)));

        return forms;
    }

    /// <summary>
    /// Whether the careful form can stand in for the scalar one. For a short formula without ties it is nearly the same code, and
    /// lanes take all but the smallest batches.
    /// </summary>
    private bool NeedsNoPlainScalars() =>
        _method.Size <= ShortFormula
        && _method.Routine.Body.TrueForAll(static one => one is not (Branch or Loop or Call or Load { Cell.Storage: Storage.Point, Index.IsConstant: false }))
        && !_kernel.Nearby(Graph.Never).HasSides;

    private string EmitGradient(string form, bool hasLanes)
    {
        var body = _kernel.Plain(isProduct: false, _squaresGradient, LaneInputs(hasLanes), isTied => [.. Defer(isTied, hasLanes), Report]);
        if (hasLanes && _isResidual)
        {
            var lanes = new Dependence(body, [_row, _weight]);
            _mixesLanes = body.All().OfType<Store>().Any(store => store.Cell.Storage == Storage.Sums && lanes.Differs(store.Index));
        }

        string what = _isResidual ? $"Adds the square of {_method.Name} and its gradient, or keeps {_method.Name} and its own slopes"
            : $"Adds the value and gradient of {_method.Name}";
        return EmitPlain(form, what, [.. body, .. EndRow(hasLanes)], hasLanes, takesFlag: _isResidual);
    }

    private string EmitProduct(string form, bool hasLanes)
    {
        var body = _kernel.Plain(isProduct: true, _squaresProduct, LaneInputs(hasLanes), isTied => Defer(isTied, hasLanes));
        string what = $"Adds the Hessian of {(_isResidual ? "the square of " : "")}{_method.Name} times a direction";
        return EmitPlain(form, what, body, hasLanes, takesFlag: false);
    }

    private string EmitRate(string form, bool hasLanes)
    {
        var body = _kernel.Rate((isTied, rate) => [.. Defer(isTied, hasLanes), new Handover($"{Sweep}.Keep({First});", rate)]);
        return EmitPlain(form, $"Keeps how fast {_method.Name} changes along a direction", body, hasLanes, takesFlag: false);
    }

    private Term[]? LaneInputs(bool hasLanes) => hasLanes ? [_row, _weight] : null;

    private Block Defer(Term isTied, bool hasLanes)
    {
        string test = hasLanes ? $"{Aliases.Math}.Any({First})" : First;
        return isTied == Graph.Never ? [] : [new Handover($"if ({test})\n{{\n    {Sweep}.Defer();\n    return;\n}}", isTied)];
    }

    private Block EndRow(bool hasLanes) => _isResidual ? [new Handover($"{Sweep}.{(hasLanes ? "EndLanes" : "EndRow")}();")] : [];

    private string EmitPlain(string form, string what, Block body, bool hasLanes, bool takesFlag)
    {
        var names = new Names(_formula.Reserved);
        _bodies.OpenApart(Signature(names, form, takesFlag), what + (hasLanes ? ", with a row in each lane." : _hasRows ? ", a row at a time." : "."));
        var prologue = _code.Hold();
        var pairing = hasLanes && !_isResidual ? Pairing.Of(body, [_row, _weight]) : null;
        (body, var inputs) = (pairing?.Body ?? body, pairing?.Inputs ?? [_row, _weight]);
        var writer = _bodies.Writer(names, body, hasLanes ? inputs : null, vectorizesLoops: !hasLanes);
        writer.Terms.Rows = _hasRows && !_method.IsSerial ? new Dependence(body, inputs, countsGuards: true) : null;
        writer.Pairing = pairing;
        writer.Write(() => OpenRows(names, inputs, hasLanes));
        _code.Close();
        prologue(Prologue(names, body));
        _bodies.Close();
        return form;
    }

    private string EmitCareful(string form, bool isProduct)
    {
        var names = new Names(_formula.Reserved);
        var nearby = _kernel.Nearby(isProduct ? _squaresProduct : _squaresGradient);
        Statement[] report = isProduct ? [] : [Report];

        // A piece may round otherwise than the formula, so a search finds the value first.
        var body = _kernel.Careful(isProduct, nearby, nearby.HasSides ? Bodies.Accept(nearby, [nearby.Rate.Of(nearby.Piece.Result)], isProduct) : report);
        body.AddRange(isProduct ? [] : EndRow(hasLanes: false));
        body.AddRange(nearby.HasSides ? [new Handover("break;")] : []);
        _bodies.OpenCareful(Signature(names, form, takesFlag: _isResidual && !isProduct), body);
        var prologue = _code.Hold();
        OpenRows(names, [_row, _weight], hasLanes: false);
        _bodies.Search(names, nearby, body, report);
        _code.Close();
        prologue(Prologue(names, [.. _method.Routine.Body, .. body]));
        _bodies.Close();
        return form;
    }

    private string Signature(Names names, string form, bool takesFlag) =>
        names.Fill($"void {Type}{form}(ref {Aliases.Sweep} {Sweep}{(takesFlag ? ", bool " + _squaresGradient.Node.Text : "")})");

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

    private void OpenRows(Names names, Term[] inputs, bool hasLanes)
    {
        string Out(Term input) => $"out {Dialect.Double.Type(input.Kind, "", hasLanes)} {names.Fill(input.Node.Text)}";
        _code.Line($"while ({names["sweep"]}.Next({string.Join(", ", inputs.Select(Out))}))").Open();
    }

    private void EmitStruct(string name, string shape, string[] cases)
    {
        var self = _formula.Host.Self;
        string parameters = string.Join(", ", self.TypeParameters.Select(SymbolExtensions.Escaped));
        string model = self.Name.Escaped() + (self.TypeParameters.Count == 0 ? "" : $"<{parameters}>");
        _code.Gap().Line($"private readonly struct {name}({model} model) : {Dialect.Runtime}.IRowKernel").Open()
            .Line($"public {Aliases.Shape} Shape => {shape};")
            .Gap()
            .Line($"public void Run({Aliases.Form} form, ref {Aliases.Sweep} sweep)").Open()
            .Line("switch (form)").Open().Lines(cases).Close()
            .Close()
            .Close();
    }
}
