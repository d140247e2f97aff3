using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes the kernels that record a <see cref="Tracing">trace</see>. Each has one form, and each method gives its struct's name.</summary>
internal sealed class TraceEmitter(CodeWriter code, Formula formula)
{
    /// <summary>For the Jacobian of a row's residuals. A row with a tie is marked, so that the careful gradient can settle it.</summary>
    public string Residuals()
    {
        var method = formula.Main;
        var routine = formula.HasOutputs ? ResidualsEmitter.Weighted(method) : Outputs.OfResult(method.Unarranged);
        var (body, isTied) = new Doubts(routine, []).Watch(order: 1);
        Block doubt = isTied == routine.Graph.Never ? [] : [new Handover($"{KernelWriter.Sweep}.Doubt({Template.Input(0)});", isTied)];
        return Emit(method, "Slopes", Tracing.Apply([.. body, .. doubt], routine.Graph, hasCurvature: false), ResidualsEmitter.PerRow(formula));
    }

    /// <summary>For the Hessian of an objective, a penalty or a row's term.</summary>
    public string Term(Method method)
    {
        var routine = method.Unarranged;
        if (ReferenceEquals(method, formula.Main) && formula.Kind == FormulaKind.LeastSquares && !formula.HasOutputs)
            routine = routine with { Result = routine.Result * routine.Result };

        return Emit(method, "Curvatures", Tracing.Apply(Outputs.OfResult(routine).Body, routine.Graph, hasCurvature: true), "1");
    }

    /// <summary>For the Jacobian and the Hessians of a group of constraints.</summary>
    public string Constraints(Method group) =>
        Emit(group, "Curvatures", Tracing.Apply(group.Unarranged.Body, group.Routine.Graph, hasCurvature: true), group.Count!);

    private string Emit(Method method, string recorded, Block body, string outputs)
    {
        string type = KernelEmitter.TypeOf(method) + recorded;
        bool hasRows = method.Inputs.Length > 0;
        method = method with { HasLanes = method.HasLanes && !Vectorizing.IsTooLong(method.Routine with { Body = body }) };
        var writer = new KernelWriter(code, formula, method, type, hasRows);
        string shape = writer.Shape(method.Routine, ["Outputs = " + outputs]);
        writer.Plain("Trace", $"Records the {recorded.ToLowerInvariant()} of {method.Name} by what it reads", body, writer.HasLanes);
        writer.Struct(type, shape, run => run.Line($"model.{type}Trace(ref sweep);"));
        return type;
    }
}
