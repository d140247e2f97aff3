namespace Composable.Generators.Representation;

internal enum Storage
{
    /// <summary>A single value, in a local.</summary>
    Variable,

    /// <summary>The variables, or a direction among them. It is only read.</summary>
    Point,

    /// <summary>An array or a span of the user's. It is only read, and a load says which.</summary>
    Data,

    /// <summary>What <c>stackalloc</c> and <c>new</c> give, in memory that all rows reuse.</summary>
    Scratch,

    /// <summary>What the forward sweep keeps for the reverse one.</summary>
    Tape,

    /// <summary>The gradient or a Hessian product. It is only added to.</summary>
    Sums,
}

/// <summary>Something that is loaded from or stored to.</summary>
/// <param name="storage">Where it is.</param>
/// <param name="holds">The kind of its values.</param>
/// <param name="name">A variable's name, or else that of the span that holds it. Cells may share a span.</param>
/// <param name="type">The C# type of an object, or of the elements of data.</param>
internal sealed class Cell(Storage storage, Kind holds, string name, string type = "")
{
    public Storage Storage => storage;

    public Kind Holds => holds;

    public string Name => name;

    public string Type => type;

    /// <summary>The subroutine that has this variable anew in each call, or null for one of the routine itself.</summary>
    public Subroutine? Home { get; init; }

    /// <summary>The subroutine of which this variable is an argument or a result.</summary>
    public Subroutine? PortOf { get; init; }

    /// <summary>Whether its value decides something, so that a sum in it must be added up in the user's order.</summary>
    public bool KeepsOrder { get; set; }

    public bool IsVariable => storage == Storage.Variable;

    /// <summary>Whether it carries a value into or out of a call. No pass moves, merges or forwards its loads and stores.</summary>
    public bool IsPort => PortOf is not null;

    /// <summary>A cell of the same shape, for derivatives.</summary>
    public Cell Twin(string suffix) => Twin(suffix, static subroutine => subroutine);

    /// <summary>The same, for derivatives that other subroutines compute.</summary>
    public Cell Twin(string suffix, Func<Subroutine, Subroutine> counterpart) => new(storage, holds, name + suffix)
    {
        Home = Home is null ? null : counterpart(Home),
        PortOf = PortOf is null ? null : counterpart(PortOf),
    };

    public override string ToString() => $"{storage} {holds} {name} {type}";
}
