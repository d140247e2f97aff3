using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Analyses and reads one method of a model, simplifies it, and checks that no plain code depends on the variables.</summary>
/// <remarks>A method that writes constraints comes with the name of their count.</remarks>
internal sealed class RoutineReader(Project project, IMethodSymbol method, FormulaKind kind, string? count = null)
{
    /// <summary>The region of the span into which constraints are written.</summary>
    private Region? _values;

    /// <summary>The expression that keeps the rows out of vector lanes, and why.</summary>
    public (Location Place, string Reason)? Obstacle { get; private set; }

    /// <exception cref="NotDifferentiableException">Something that depends on the variables has no derivative.</exception>
    public Method Read()
    {
        if (project.Sources.Of(method) is not { Body: not null } callee)
        {
            var declaration = method.DeclaringSyntaxReferences[0].GetSyntax();
            throw new NotDifferentiableException(declaration, $"'{method.Name}' has no body. Write its formula there");
        }

        if (project.Inlining.Fault(callee) is { } fault)
            throw new NotDifferentiableException(fault);

        var analysis = new Analysis(project, callee, ShapeOf);
        var reader = new Reader(project, analysis) { RoundsFloats = !method.Parameters.Any(static parameter => parameter.Type.IsFloat()) };
        var inputs = Inputs(reader.Graph);
        var result = count is null ? Run(reader, callee.Method, inputs) : WeightedSum(reader, callee.Method, count);
        var origins = reader.Code.Origins;
        var read = new Routine([.. reader.Code.Definitions, .. reader.Code.Current], result);
        var routine = Simplifier.Apply(read.Through(body => Settle(body, reader.Graph, origins)));

        var activity = new Activity(routine.Body, kind switch { FormulaKind.Loss => [inputs[0]], FormulaKind.Function => inputs, _ => [] });
        bool IsRefused(Plain plain) => origins[plain.Origin].Refusal is not null && plain.Inputs.Any(activity.Varies);
        if (routine.Body.All().OfType<Plain>().FirstOrDefault(IsRefused) is { } refused)
            throw new NotDifferentiableException(origins[refused.Origin].Refusal!);

        if (analysis.Write is { } write)
        {
            string consequence = write.IsSerial ? ", so the rows also stay on one thread" : "";
            Obstacle = (project.StandIns.Shown(write.Cause.Syntax).GetLocation(), write.Reason + consequence);
        }
        else if (Vectorizing.Obstacle(routine.Body, new Dependence(routine.Body, inputs)) is var (origin, reason))
        {
            Obstacle = (origins[origin].Syntax.GetLocation(), reason);
        }

        return new Method(method.Name, routine, inputs, HasLanes: Obstacle is null, IsSerial: analysis.Write?.IsSerial == true)
        {
            Count = count,
            Syntax = origin => origins[origin].Syntax,
        };
    }

    /// <summary>A method that only throws. With it a refused model still has its members, and the refusal is the only error.</summary>
    /// <remarks>It is reached only in a build that runs no analyzers.</remarks>
    public Method Refuse(NotDifferentiableException refusal)
    {
        var graph = new Graph();
        var place = project.StandIns.Shown(refusal.Place).GetLocation().GetLineSpan();
        string message = FormattableString.Invariant(
            $"{Path.GetFileName(place.Path)}({place.StartLinePosition.Line + 1}): This cannot be differentiated: {refusal.Message}.");

        // The analyzer sees generated members, and so would find nothing to report.
        if (refusal.Message == Refusals.Broken)
            project.Usings.Add("#error " + message);

        string code = $"throw new global::System.NotSupportedException({SymbolDisplay.FormatLiteral(message, quote: true)});";
        var routine = new Routine([new Plain(code, [], [], Effect.Reports, IsExpression: false)], graph.Constant(double.NaN));
        return new Method(method.Name, routine, Inputs(graph), HasLanes: false, IsSerial: false) { Count = count };
    }

    /// <summary>Brings what was read into the form that the other passes take.</summary>
    private static Block Settle(Block body, Graph graph, List<Origin> origins)
    {
        body = Forwarding.Apply(InnerSlopes.Apply(Scoping.Apply(body, graph), graph), graph);
        body = Pruning.Apply(Pinning.Apply(body, origin => origins[origin].CanThrow));
        while (Promotion.Apply(body, graph) is { } promoted)
            body = Pruning.Apply(Forwarding.Apply(promoted, graph));

        return Packing.Apply(body, graph);
    }

    private static Memory PointOf(Reader reader, IParameterSymbol point) =>
        reader.Layouts.Point = new(new WordLayout(reader, reader.Project.Real), [new Cell(Storage.Point, Kind.Real, Method.Argument(point.Name))]);

    private static Term Run(Reader reader, IMethodSymbol declared, Term[] inputs)
    {
        var graph = reader.Graph;
        Queue<Term> numbers = new(inputs);
        foreach (var parameter in declared.Parameters)
        {
            reader.Declare(parameter, parameter.Type.IsSpan()
                ? new View(PointOf(reader, parameter), graph.Integer(0), graph.Given("dimension", Kind.Integer)) { IsWhole = true }
                : numbers.Dequeue());
        }

        return reader.As(Kind.Real, reader.Calls.Body().Get());
    }

    private Shape ShapeOf(IParameterSymbol parameter, Scope scope)
    {
        if (!parameter.Type.Is("System.Span"))
            return parameter.Type.IsSpan() ? new Shape(Traits.Point) : kind == FormulaKind.Loss && parameter.Ordinal > 0 ? Shape.None : Shape.Varying;

        _values = new Region(RegionKind.Array, parameter.Type, scope.Cause.Syntax, scope) { Carries = true };
        return new Shape(Traits.None, _values);
    }

    /// <summary>The parameters that are numbers.</summary>
    private Term[] Inputs(Graph graph) =>
    [
        .. from parameter in (method.PartialImplementationPart ?? method).Parameters
           where !parameter.Type.IsSpan()
           let name = kind != FormulaKind.Loss ? Method.Argument(parameter.Name) : parameter.Ordinal == 0 ? "z" : "y"
           select graph.Given(name, parameter.Type.Holds()),
    ];

    /// <summary>Runs a method that writes constraints, and gives Σ weightᵢ·cᵢ. One reverse sweep then serves all of them.</summary>
    private Term WeightedSum(Reader reader, IMethodSymbol declared, string countName)
    {
        if (_values!.Root.Escape is { } escape)
            throw new NotDifferentiableException(escape);

        var (graph, code) = (reader.Graph, reader.Code);
        var length = graph.Input(countName, Kind.Integer);
        var dimension = graph.Given("dimension", Kind.Integer) - length;
        var point = PointOf(reader, declared.Parameters[0]);
        var values = reader.Spans.Allocate(reader.Layouts.ItemsOf(_values.Root), length);
        var weights = new View(point, dimension, length);
        reader.Declare(declared.Parameters[0], new View(point, graph.Integer(0), dimension));
        reader.Declare(declared.Parameters[1], values);
        reader.Calls.Body();

        Term At(View view, Term index) => reader.As(Kind.Real, reader.Spans.At(view, index).Get());
        var sum = code.Variable("weighted", graph.Constant(0));
        code.For(length, index => code.Add(new Store(sum, code.Load(sum) + (At(weights, index) * At(values, index)))));
        return code.Load(sum);
    }
}
