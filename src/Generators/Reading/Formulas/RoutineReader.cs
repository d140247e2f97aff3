using Composable.Generators.Derivatives;
using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Analyses and reads one method of a model, simplifies it, and checks that no plain code depends on the variables.</summary>
/// <remarks>A method that writes constraints or residuals into a span comes with the member that counts them.</remarks>
internal sealed class RoutineReader(Project project, IMethodSymbol method, FormulaKind kind, OutputCount? count = null)
{
    /// <summary>The region of the span into which those are written.</summary>
    private Region? _values;

    /// <summary>The first write to the model, by the method or by its loss.</summary>
    private SharedWrite? _write;

    /// <summary>The function of a row's sum of squares that takes its place.</summary>
    public IMethodSymbol? Loss { get; init; }

    /// <summary>The expression that keeps the rows out of vector lanes, and why.</summary>
    public (Location Place, string Reason)? Obstacle { get; private set; }

    private string? ConstraintCount => kind is FormulaKind.Objective or FormulaKind.Equations ? count?.Name : null;

    /// <exception cref="NotDifferentiableException">Something that depends on the variables has no derivative.</exception>
    public Method Read()
    {
        var reader = Start(method, code: null);
        var inputs = Inputs(reader.Graph);
        var result = Run(reader, inputs);
        var origins = reader.Code.Origins;
        var read = new Routine([.. reader.Code.Definitions, .. reader.Code.Current], result);
        var routine = Simplifier.Apply(read.Through(body => Settle(body, reader.Graph, origins)));

        var activity = new Activity(routine.Body, kind switch { FormulaKind.Loss => [inputs[0]], FormulaKind.Function => inputs, _ => [] });
        bool IsRefused(Plain plain) => origins[plain.Origin].Refusal is not null && plain.Inputs.Any(activity.Varies);
        if (routine.Body.All().OfType<Plain>().FirstOrDefault(IsRefused) is { } refused)
            throw new NotDifferentiableException(origins[refused.Origin].Refusal!);

        if (_write is { } write)
        {
            string consequence = write.IsSerial ? ", so the rows also stay on one thread" : "";
            Obstacle = (project.StandIns.Shown(write.Cause.Syntax).GetLocation(), write.Reason + consequence);
        }
        else if (Vectorizing.Obstacle(routine.Body, new Dependence(routine.Body, inputs)) is var (origin, reason))
        {
            Obstacle = (origins[origin].Syntax.GetLocation(), reason);
        }

        return new Method(method.Name, routine, inputs, HasLanes: Obstacle is null, IsSerial: _write?.IsSerial == true)
        {
            Count = ConstraintCount,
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
        return new Method(method.Name, routine, Inputs(graph), HasLanes: false, IsSerial: false) { Count = ConstraintCount };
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

    private static void Declare(Reader reader, IEnumerable<IParameterSymbol> parameters, Term[] inputs)
    {
        var graph = reader.Graph;
        Queue<Term> numbers = new(inputs);
        foreach (var parameter in parameters)
        {
            if (parameter.Type.IsNumber())
            {
                reader.Declare(parameter, numbers.Dequeue());
                continue;
            }

            var point = new View(PointOf(reader, parameter), graph.Integer(0), graph.Given("dimension", Kind.Integer)) { IsWhole = true };
            DeclarePoint(reader, parameter, point);
        }
    }

    /// <summary>A record of parameters is read as its fields, each of which is an element of the point. So it costs what a span does.</summary>
    private static void DeclarePoint(Reader reader, IParameterSymbol parameter, View point)
    {
        if (parameter.Type.IsSpan())
        {
            reader.Declare(parameter, point);
            return;
        }

        string[] order = [.. ParameterShape.Variables(parameter.Type).Select(static field => field.UserName())];
        Value Element(Part part) => reader.Spans.At(point, reader.Graph.Integer(Array.IndexOf(order, part.Name))).Get();
        reader.Declare(parameter, new Items([.. reader.Project.Parts(parameter.Type).Select(Element)]));
    }

    private static Term Call(Reader reader, Term[] inputs)
    {
        Declare(reader, reader.Scope.Callee.Method.Parameters, inputs);
        return reader.As(Kind.Real, reader.Calls.Body().Get());
    }

    /// <summary>Analyses a method, and gives the reader for it.</summary>
    private Reader Start(IMethodSymbol read, Builder? code)
    {
        if (project.Sources.Of(read) is not { Body: not null } callee)
        {
            var declaration = read.DeclaringSyntaxReferences[0].GetSyntax();
            throw new NotDifferentiableException(declaration, $"'{read.Name}' has no body. Write its formula there");
        }

        if (project.Inlining.Fault(callee) is { } fault)
            throw new NotDifferentiableException(fault);

        var analysis = new Analysis(project, callee, ShapeOf);
        _write = _write is { IsSerial: true } ? _write : analysis.Write ?? _write;
        return new Reader(project, analysis, code) { RoundsFloats = !read.Parameters.Any(static parameter => parameter.Type.IsFloat()) };
    }

    /// <summary>Reads the method, and gives the routine's result. With outputs, that of least squares is the row's whole term.</summary>
    private Term Run(Reader reader, Term[] inputs)
    {
        var declared = reader.Scope.Callee.Method;
        if (count is null)
            return Loss is null ? Call(reader, inputs) : Softened(reader, SquareOf(Call(reader, inputs)));

        var outputs = new OutputReader(reader, _values!, count);
        var first = declared.Parameters[0];
        if (ConstraintCount is not null)
            return outputs.WeightedSum(declared, PointOf(reader, first), point => DeclarePoint(reader, first, point));

        Declare(reader, declared.Parameters[..^1], inputs);
        return Softened(reader, outputs.SumOfSquares(declared)) / outputs.Length.ToReal();

        Term SquareOf(Term residual)
        {
            reader.Code.Add(new Output(reader.Graph.Integer(0), residual));
            return residual * residual;
        }
    }

    private Term Softened(Reader reader, Term squares) => Loss is null ? squares : Call(Start(Loss, reader.Code), [squares]);

    private Shape ShapeOf(IParameterSymbol parameter, Scope scope)
    {
        if (ParameterShape.IsRecordLike(parameter.Type))
            return new Shape(Traits.None, Parts: [.. parameter.Type.Fields().Select(static _ => Shape.Varying)]);
        if (!parameter.Type.Is("System.Span"))
            return parameter.Type.IsSpan() ? new Shape(Traits.Point) : kind == FormulaKind.Loss && parameter.Ordinal > 0 ? Shape.None : Shape.Varying;

        _values = new Region(RegionKind.Array, parameter.Type, scope.Cause.Syntax, scope) { Carries = true };
        return new Shape(Traits.None, _values);
    }

    /// <summary>The parameters that are numbers.</summary>
    private Term[] Inputs(Graph graph) =>
    [
        .. from parameter in (method.PartialImplementationPart ?? method).Parameters
           where parameter.Type.IsNumber()
           let name = kind != FormulaKind.Loss ? Method.Argument(parameter.Name) : parameter.Ordinal == 0 ? "z" : "y"
           select graph.Given(name, parameter.Type.Holds()),
    ];
}
