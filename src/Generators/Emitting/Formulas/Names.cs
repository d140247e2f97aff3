using Composable.Generators.Reading;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Gives each local of one generated method a name of its own, which is the user's where that is free.</summary>
internal sealed class Names(IEnumerable<string> reserved)
{
    /// <summary>C# allows a method 65,534 locals, and the compiler needs some of its own.</summary>
    public const int Most = 60_000;

    private readonly HashSet<string> _taken = [.. reserved, "_"];
    private readonly Dictionary<string, int> _counts = [];
    private readonly Dictionary<string, string> _fixed = [];

    /// <summary>The local that a <see cref="Template"/> refers to by a key.</summary>
    public string this[string key]
    {
        get
        {
            if (!_fixed.ContainsKey(key))
                _fixed[key] = Fresh(key.Replace(" ", ""));

            return _fixed[key];
        }
    }

    /// <summary>Whether anything has referred to a key.</summary>
    public bool Has(string key) => _fixed.ContainsKey(key);

    /// <summary>Gives a key another local from now on, for a second routine in one method.</summary>
    public string Renew(string key)
    {
        _fixed.Remove(key);
        return this[key];
    }

    /// <exception cref="TooManyLocalsException">The method has the most that it may.</exception>
    public string Fresh(string? wanted)
    {
        if (_taken.Count >= Most)
            throw new TooManyLocalsException();

        if (wanted is not null && _taken.Add(wanted))
            return wanted.Escaped();

        string stem = wanted is null ? "t" : char.IsDigit(wanted[^1]) ? wanted + "_" : wanted;
        _counts.TryGetValue(stem, out int count);
        string name;
        do
        {
            count++;
            name = FormattableString.Invariant($"{stem}{count}");
        }
        while (!_taken.Add(name));

        _counts[stem] = count;
        return name;
    }

    public string Fill(string template, IReadOnlyList<string>? inputs = null, string[]? outputs = null) =>
        Template.Fill(template, key => this[key], inputs, outputs);
}

/// <summary>A generated method would not compile.</summary>
internal sealed class TooManyLocalsException : Exception;
