using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>What a method's kernels are for.</summary>
internal enum KernelRole
{
    /// <summary>Gradients and Hessian products of a method without rows.</summary>
    Single,

    /// <summary>The same, of a sum over rows.</summary>
    Sum,

    /// <summary>
    /// Those of a residual's square, and in a second struct its Jacobian. A row of that is the gradient of the residual itself, so
    /// the two share the methods for gradients, and a parameter says whether to square.
    /// </summary>
    Residual,

    /// <summary>The Jacobian of a method's outputs, from a routine that adds them up with the sweep's factors.</summary>
    Outputs,
}

/// <summary>Chooses the forms in which a method of the user's is differentiated, and gives each its statements.</summary>
internal sealed class KernelEmitter
{
    /// <summary>The size of a formula of a few lines, whose time on a small batch goes mostly into setting the sweep up.</summary>
    private const int ShortFormula = 60;

    private static readonly string Sweep = KernelWriter.Sweep, First = Template.Input(0), Second = Template.Input(1), Third = Template.Input(2);

    private readonly Formula _formula;
    private readonly Method _method;
    private readonly KernelRole _role;
    private readonly KernelWriter _writer;
    private readonly RowKernel _kernel;
    private readonly Term _squaresGradient, _squaresProduct;

    /// <summary>Whether the row picks a variable. All lanes then add to one vector of sums, so they give no rows of a Jacobian.</summary>
    private bool _mixesLanes;

    public KernelEmitter(CodeWriter code, Formula formula, Method method, KernelRole role)
    {
        (_formula, _method, _role) = (formula, method, role);
        _writer = new KernelWriter(code, formula, method, Type, hasRows: role != KernelRole.Single);
        _squaresGradient = IsResidual ? Graph.Given("isSquared", Kind.Flag) : Graph.Never;
        _squaresProduct = IsResidual ? Graph.Always : Graph.Never;
        _kernel = new RowKernel(method.Routine, _writer.Weight);
        Result.Called(IsResidual ? "residual" : null);
    }

    /// <summary>The struct's name, with which the methods' names start.</summary>
    public string Type => _role == KernelRole.Outputs ? JacobianOf(_method) : TypeOf(_method);

    private bool IsResidual => _role == KernelRole.Residual;

    private bool HasJacobian => _role is KernelRole.Residual or KernelRole.Outputs;

    private Term? Flag => IsResidual ? _squaresGradient : null;

    private Graph Graph => _method.Routine.Graph;

    private Term Result => _method.Routine.Result;

    /// <summary>Hands the row's value to the sweep.</summary>
    private Handover Report => IsResidual
        ? new(
            $"if ({_squaresGradient.Node.Text})\n    {Sweep}.Add({First}, {Second});\nelse\n    {Sweep}.Keep({Third});",
            _writer.Weight, Result * Result, Result)
        : new($"{Sweep}.Add({First}, {Second});", _writer.Weight, Result);

    public static string TypeOf(Method method) => "Formula" + method.Name;

    public static string JacobianOf(Method method) => TypeOf(method) + "Jacobian";

    public void Emit()
    {
        string shape = _writer.Shape(_method.Routine with { Result = _squaresProduct.Choose(Result * Result, Result) }, Traits(), _method.Parts);
        var gradients = EmitForms("Gradient", _writer.HasLanes, EmitGradient, isProduct: false);
        if (_role != KernelRole.Outputs)
        {
            // The second derivatives of constraints come from their trace.
            var products = _method.Count is null ? EmitForms("Product", _writer.HasLanes, EmitProduct, isProduct: true) : [];
            EmitStruct(Type, shape, [.. Cases(gradients, IsResidual ? ", isSquared: true" : ""), .. Cases(products, "")], loss: null);
        }

        if (!HasJacobian)
            return;

        var rates = EmitForms("Rate", _writer.HasLanes && !_mixesLanes, EmitRate, isProduct: null);
        EmitStruct(
            JacobianOf(_method),
            shape + (_mixesLanes ? " with { HasLanes = false }" : ""),
            [.. Cases(gradients, IsResidual ? ", isSquared: false" : ""), .. Cases(rates, "")],
            _formula.Loss is null ? null : $"model.{RobustEmitter.Method}(s)");
    }

    private IEnumerable<string> Traits()
    {
        if (_kernel.Doubts.Exist)
            yield return "HasCareful = true";
        if (_role == KernelRole.Outputs)
            yield return "Outputs = " + ResidualsEmitter.PerRow(_formula);
        if (_role == KernelRole.Outputs && _formula.Loss is not null)
            yield return "HasLoss = true";
    }

    /// <summary>A Jacobian's product is the rate of its residual.</summary>
    private IEnumerable<string> Cases(List<(string Form, string Method)> forms, string arguments) => forms
        .GroupBy(static one => one.Method, static one => $"{Aliases.Form}.{one.Form.Replace("Rate", "Product")}")
        .Select(group => $"case {string.Join(" or ", group)}: model.{Type}{group.Key}(ref sweep{arguments}); break;");

    private void EmitStruct(string name, string shape, string[] cases, string? loss) =>
        _writer.Struct(name, shape, code => code.Line("switch (form)").Open().Lines(cases).Close(), loss);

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
        && _method.Routine.Body.TrueForAll(
            static one => one is not (Branch or Loop or Call or Load { Cell.Storage: Storage.Point, Index.IsConstant: false }))
        && !_kernel.Nearby(Graph.Never).HasSides;

    private string EmitGradient(string form, bool hasLanes)
    {
        var body = _kernel.Plain(isProduct: false, _squaresGradient, _writer.LaneInputs(hasLanes), isTied => [.. Defer(isTied, hasLanes), Report]);
        if (hasLanes && HasJacobian)
        {
            var lanes = new Dependence(body, _writer.LaneInputs(hasLanes)!);
            _mixesLanes = body.All().OfType<Store>().Any(store => store.Cell.Storage == Storage.Sums && lanes.Differs(store.Index));
        }

        string what = _role switch
        {
            KernelRole.Residual => $"Adds the square of {_method.Name} and its gradient, or keeps {_method.Name} and its own slopes",
            KernelRole.Outputs => $"Keeps the residuals of {_method.Name}, and adds their gradients times the sweep's factors",
            _ => $"Adds the value and gradient of {_method.Name}",
        };
        _writer.Plain(form, what, [.. body, .. EndRow(hasLanes)], hasLanes, Flag, mayPair: !HasJacobian);
        return form;
    }

    private string EmitProduct(string form, bool hasLanes)
    {
        var body = _kernel.Plain(isProduct: true, _squaresProduct, _writer.LaneInputs(hasLanes), isTied => Defer(isTied, hasLanes));
        string summary = $"Adds the Hessian of {(IsResidual ? "the square of " : "")}{_method.Name} times a direction";
        _writer.Plain(form, summary, body, hasLanes, mayPair: !HasJacobian);
        return form;
    }

    private string EmitRate(string form, bool hasLanes)
    {
        Block Keep(Term rate) => IsResidual ? [new Handover($"{Sweep}.Keep({First});", rate)] : [];
        var body = _kernel.Rate((isTied, rate) => [.. Defer(isTied, hasLanes), .. Keep(rate)]);
        _writer.Plain(form, $"Keeps how fast {_method.Name} changes along a direction", body, hasLanes);
        return form;
    }

    private Block Defer(Term isTied, bool hasLanes)
    {
        string test = hasLanes ? $"{Aliases.Math}.Any({First})" : First;
        return isTied == Graph.Never ? [] : [new Handover($"if ({test})\n{{\n    {Sweep}.Defer();\n    return;\n}}", isTied)];
    }

    private Block EndRow(bool hasLanes) => HasJacobian ? [new Handover($"{Sweep}.{(hasLanes ? "EndLanes" : "EndRow")}();")] : [];

    private string EmitCareful(string form, bool isProduct)
    {
        var nearby = _kernel.Nearby(isProduct ? _squaresProduct : _squaresGradient);
        Statement[] report = isProduct ? [] : [Report];

        // A piece may round otherwise than the formula, so a search finds the value first.
        var body = _kernel.Careful(
            isProduct, nearby, nearby.HasSides ? Bodies.Accept(nearby, [nearby.Rate.Of(nearby.Piece.Result)], isProduct) : report);
        body = nearby.HasSides ? Outputs.Replace(body, static _ => []) : body;
        body.AddRange(isProduct ? [] : EndRow(hasLanes: false));
        body.AddRange(nearby.HasSides ? [new Handover("break;")] : []);
        _writer.Careful(form, body, isProduct ? null : Flag, names => _writer.Bodies.Search(names, nearby, body, report));
        return form;
    }
}
