using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

// The kernel of a residual that is not squared. Its gradient is a row of the Jacobian, and its product that row times a direction.
internal sealed partial class KernelEmitter
{
    public void EmitJacobian()
    {
        HasLanes = HasLanes && !MixesLanes(JacobianRow(hasLanes: true));
        EmitShape();
        List<string> forms = [];
        foreach (bool hasLanes in HasLanes ? [true, false] : (bool[])[false])
        {
            string prefix = hasLanes ? "Lane" : "";
            string how = hasLanes ? "with a row in each lane" : "a row at a time";
            var rate = _kernel.Rate((isTied, rate) => [.. DeferIf(isTied, hasLanes), Keep(rate)]);
            forms.Add(EmitRows(prefix + "Gradient", $"Finds {_method.Name} and its own slopes, {how}.", JacobianRow(hasLanes), hasLanes));
            forms.Add(EmitRows(prefix + "Product", $"Finds how fast {_method.Name} changes along a direction, {how}.", rate, hasLanes));
        }

        if (_kernel.Doubts.Exist)
            forms.Add(EmitCarefulRow());

        EmitStruct(forms);
    }

    private static Handover Keep(Term output) => new($"{Template.Local("sweep")}.Keep({Template.Input(0)});", output);

    private static Handover EndRow(bool hasLanes) => new($"{Template.Local("sweep")}.{(hasLanes ? "EndLanes" : "EndRow")}();");

    private Block DeferIf(Term isTied, bool hasLanes) => isTied == _term.Graph.Never ? [] : [Defer(isTied, hasLanes)];

    private Block JacobianRow(bool hasLanes) =>
    [
        .. _kernel.Plain(isProduct: false, LaneInputs(hasLanes), isTied => [.. DeferIf(isTied, hasLanes), Keep(_term.Result)]),
        EndRow(hasLanes),
    ];

    /// <summary>Where the row picks the variable, all lanes add to one vector of sums, and their slopes cannot be told apart.</summary>
    private bool MixesLanes(Block body)
    {
        var lanes = new Dependence(body, [_row, _weight]);
        return body.All().OfType<Store>().Any(store => store.Cell.Storage == Storage.Sums && lanes.Differs(store.Index));
    }

    private string EmitCarefulRow()
    {
        const string Form = "CarefulGradient";
        var names = new Names(_formula.Reserved);
        var body = _kernel.Careful(isProduct: false, nearby => Bodies.Accept(nearby, [nearby.Rate.Of(nearby.Piece.Result)], false));
        _bodies.OpenCareful($"void {Type}{Form}(ref {Aliases.Sweep} {names["sweep"]})");
        Prologue(names, [.. _term.Body, .. body], hasLanes: false);
        OpenRows(names, hasLanes: false);
        _bodies.Search(names, _term, [.. body, EndRow(hasLanes: false), new Handover("break;")], Keep(_term.Result));
        _code.Close();
        _bodies.Close();
        return Form;
    }
}
