using Composable.Generators.Representation;

namespace Composable.Generators.Reading.Formulas;

/// <summary>What a LINQ query yields.</summary>
/// <param name="Count">How many places it has.</param>
/// <param name="Visit">Reads the element at a place, and hands it on unless a filter drops it.</param>
/// <param name="IsFiltered">Whether a place may have no element.</param>
internal sealed record Sequence(Term Count, Action<Term, Action<Value>> Visit, bool IsFiltered = false)
{
    public static Sequence Of(Term count, Func<Term, Value> element) => new(count, (place, next) => next(element(place)));

    /// <summary>The sequence with a step between each element, which is given its place, and what takes it.</summary>
    public Sequence Then(Action<Value, Term, Action<Value>> step) =>
        this with { Visit = (place, next) => Visit(place, element => step(element, place, next)) };

    public void ForEach(Builder code, Action<Value> body) => code.For(Count, place => Visit(place, body));
}
