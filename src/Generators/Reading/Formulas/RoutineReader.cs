using Composable.Generators.Model;
using Composable.Generators.Passes;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads one method of a model, simplifies it, and checks that no plain code depends on the variables.</summary>
/// <remarks>A method that writes constraints comes with the name of their count.</remarks>
internal sealed class RoutineReader(Project project, IMethodSymbol method, FormulaKind kind, string? count = null)
{
    private SpanChoices _choices = new();

    /// <summary>The expression that keeps the rows out of vector lanes, and why.</summary>
    public (Location Place, string Reason)? Obstacle { get; private set; }

    /// <exception cref="NotDifferentiableException">Something that depends on the variables has no derivative.</exception>
    public Method Read()
    {
        var write = new SharedWrites(project).Find(method);
        while (true)
        {
            try
            {
                return Attempt(write);
            }
            catch (SpanChoices.RestartException)
            {
                project.Cancellation.ThrowIfCancellationRequested();
            }
            catch (NotDifferentiableException) when (!_choices.IsThorough)
            {
                _choices = new SpanChoices { IsThorough = true };
            }
            catch (NotDifferentiableException refusal) when (refusal.IsAboutWrite && _choices.FirstEscape is { } cause)
            {
                // It is refused only because something else left its scratch, object or delegate to plain code.
                throw cause;
            }
        }
    }

    private Method Attempt(IOperation? write)
    {
        var body = project.Body(method)
            ?? throw new NotDifferentiableException(method.Locations[0], $"'{method.Name}' has no body. Write its formula there");
        var reader = new Reader(project, _choices, body.Syntax)
        {
            RoundsFloats = !method.Parameters.Any(static parameter => parameter.Type.IsFloat()),
            ChangesModel = write is not null,
        };
        var frame = new Frame(method.PartialImplementationPart ?? method, body, null, null);
        reader.Frame = frame;
        var inputs = count is null ? Bind(reader, frame.Method) : [];
        var result = count is null ? reader.As(Kind.Real, reader.Calls.Run(frame, body)) : WeightedSum(reader, body, count);
        var routine = Simplifier.Apply(new Routine(reader.Code.Current, result));
        var origins = reader.Code.Origins;

        var activity = new Activity(routine.Body, kind switch { FormulaKind.Loss => [inputs[0]], FormulaKind.Function => inputs, _ => [] });
        bool IsRefused(Plain plain) => origins[plain.Origin].Refusal is not null && plain.Inputs.Any(activity.Varies);
        if (routine.Body.All().OfType<Plain>().FirstOrDefault(IsRefused) is { } refused)
            throw origins[refused.Origin].Refusal!;

        if (write is not null)
            Obstacle = (write.Syntax.GetLocation(), "this changes the model's own data, so the rows also stay on one thread");
        else if (Vectorizing.Obstacle(routine.Body, new Dependence(routine.Body, inputs)) is var (origin, reason))
            Obstacle = (origins[origin].Syntax.GetLocation(), reason);

        return new Method(method.Name, routine, inputs, HasLanes: Obstacle is null, IsSerial: write is not null) { Count = count };
    }

    /// <summary>Runs a method that writes constraints, and gives Σ weightᵢ·cᵢ. One reverse sweep then serves all of them.</summary>
    private static Term WeightedSum(Reader reader, IOperation body, string countName)
    {
        var (graph, code, frame) = (reader.Graph, reader.Code, reader.Frame);
        Term zero = graph.Integer(0), count = graph.Input(countName, Kind.Integer);
        var dimension = graph.Given("dimension", Kind.Integer) - count;
        var point = new Cell(Storage.Point, Kind.Real, Method.Argument(frame.Method.Parameters[0].Name));
        var room = new Allocate(graph.Leaf(Kind.Integer, "start"), Storage.Scratch, count);
        code.Add(room);

        var values = new View(new Cell(Storage.Scratch, Kind.Real, "scratch"), room.Start, count);
        var weights = new View(point, dimension, count);
        reader.Declare(frame.Method.Parameters[0], new View(point, zero, dimension));
        reader.Declare(frame.Method.Parameters[1], values);
        reader.Calls.Run(frame, body);

        Term At(View view, Term index) => reader.As(Kind.Real, reader.Spans.At(view, index).Get());
        var sum = code.Variable("weighted", graph.Constant(0));
        code.For(count, index => code.Add(new Store(sum, code.Load(sum) + (At(weights, index) * At(values, index)))));
        return code.Load(sum);
    }

    /// <summary>Gives each parameter its value, and returns those that are inputs.</summary>
    private Term[] Bind(Reader reader, IMethodSymbol declared)
    {
        var graph = reader.Graph;
        List<Term> inputs = [];
        foreach (var parameter in declared.Parameters)
        {
            if (parameter.Type.IsSpan())
            {
                var point = new Cell(Storage.Point, Kind.Real, Method.Argument(parameter.Name));
                reader.Declare(parameter, new View(point, graph.Integer(0), graph.Given("dimension", Kind.Integer)) { IsWhole = true });
                continue;
            }

            string name = kind != FormulaKind.Loss ? Method.Argument(parameter.Name) : parameter.Ordinal == 0 ? "z" : "y";
            inputs.Add(graph.Given(name, parameter.Type.Holds()));
            reader.Declare(parameter, inputs[^1]);
        }

        return [.. inputs];
    }
}
