using Composable.Generators.Representation;

namespace Composable.Generators.Reading.Formulas;

/// <summary>What a loop, or an operator of LINQ, steps through.</summary>
/// <param name="Count">How many places it has, unless only its cursor can tell.</param>
/// <param name="Visit">Reads the step at a place, and hands on the element if there is one. The places come in order from 0.</param>
internal sealed record Sequence(Term? Count, Action<Term, Action<Value>> Visit)
{
    /// <summary>Whether a place may have no element, though later ones do.</summary>
    public bool IsFiltered { get; init; }

    /// <summary>Whether a step keeps no state, so that any place can be visited alone.</summary>
    public bool IsIndexed { get; init; }

    /// <summary>Whether it runs a delegate that changes something, so that it matters which places are visited.</summary>
    public bool HasEffects { get; init; }

    public static Sequence Indexed(Term count, Func<Term, Value> element) => new(count, (place, next) => next(element(place))) { IsIndexed = true };

    /// <summary>The sequence with a step between each element, which is given its place, and what takes it.</summary>
    public Sequence Then(Action<Value, Term, Action<Value>> step) =>
        this with { Visit = (place, next) => Visit(place, element => step(element, place, next)) };
}

/// <summary>One run through a sequence. Any of its steps, and the loop's body, can end it.</summary>
internal sealed class Cursor(Builder code)
{
    public Cell Running { get; } = code.Variable("isRunning", code.Graph.Always);

    public bool CanStop { get; set; }

    /// <summary>What must follow the loop, such as disposing an enumerator.</summary>
    public List<Action> Endings { get; } = [];

    public void StopIf(Term condition)
    {
        CanStop = true;
        code.If(condition, () => code.Add(new Store(Running, code.Graph.Never)));
    }

    /// <param name="items">The sequence that was started on this cursor.</param>
    /// <param name="body">Reads what is done with an element.</param>
    public void Run(Sequence items, Action<Value> body) => Repeat(items.Count, place => items.Visit(place, body));

    public void Repeat(Term? count, Action<Term> step)
    {
        var place = code.Graph.Leaf(Kind.Integer, "index");
        var body = code.Repeated(() => step(place));
        code.Add(new Loop(place, count, CanStop ? Running : null, body));
        Endings.ForEach(static end => end());
    }
}
