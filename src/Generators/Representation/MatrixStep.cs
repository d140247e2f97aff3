namespace Composable.Generators.Representation;

/// <summary>A product C = A·B that is linear in A and in B. ◺ is a matrix's lower triangle.</summary>
internal enum MatrixForm
{
    /// <summary>A·B.</summary>
    General,

    /// <summary>◺A·b, for a vector b.</summary>
    Lower,

    /// <summary>◺(A·Bᵀ + B·Aᵀ) for lower triangular A and B, which is the change of A·Aᵀ as A changes by B.</summary>
    Factor,

    /// <summary>B itself, with no A. It overwrites C, and is how an operand is kept on the tape.</summary>
    Copy,
}

/// <summary>The places of A, B and C in a <see cref="MatrixForm"/>.</summary>
internal enum Role
{
    Left,
    Right,
    Product,
}

/// <summary>A row-major matrix or a vector, in scratch or on the tape.</summary>
internal sealed record Extent(Cell Cell, Term Start, Term Length)
{
    /// <summary>Whether nothing writes to its cell after the statement that has it, so that the reverse sweep can read it there.</summary>
    public bool IsFinal { get; init; }
}

/// <summary>
/// A call of the library's linear algebra, which changes one operand. With t = ⟨C, A·B⟩, it adds the gradient of t by that operand, which
/// for C is the product itself. Or else it <see cref="Solves"/>. The derivatives of every step are steps of the same form.
/// </summary>
/// <param name="Form">The product.</param>
/// <param name="Target">The operand that changes. It overlaps no other.</param>
/// <param name="Sizes">The rows of A, its columns, and those of B.</param>
internal sealed record MatrixStep(MatrixForm Form, Role Target, Term[] Sizes) : Statement
{
    private Extent?[] _extents = new Extent?[3];

    /// <summary>
    /// Whether it undoes an addition in place: B takes a product and is left with what gives it, and C likewise with a gradient by B.
    /// A, which is then the only operand, takes A·Aᵀ and is left with its Cholesky factor.
    /// </summary>
    public bool Solves { get; init; }

    public bool Subtracts { get; init; }

    /// <summary>Whether a rule made it, so that 0 times anything is 0.</summary>
    public bool IsDerivative { get; init; }

    /// <summary>The roles that it has operands for.</summary>
    public IEnumerable<Role> Roles => new[] { Role.Left, Role.Right, Role.Product }.Where(role => _extents[(int)role] is not null);

    /// <summary>The roles that it only reads.</summary>
    public IEnumerable<Role> Inputs => Roles.Where(role => role != Target);

    public override IEnumerable<Cell> Cells => Roles.Select(role => this[role].Cell);

    public override Cell Changed => this[Target].Cell;

    protected override IEnumerable<Term?> Operands =>
        Sizes.Concat(Roles.SelectMany(role => new[] { this[role].Start, this[role].Length })).Cast<Term?>();

    public Extent this[Role role] => _extents[(int)role]!;

    /// <summary>The step with another operand in a role, or with none.</summary>
    public MatrixStep With(Role role, Extent? extent) =>
        this with { _extents = [.. _extents.Select((known, index) => index == (int)role ? extent : known)] };

    protected override Statement MapOperands(Func<Term, Term> map) => this with
    {
        Sizes = [.. Sizes.Select(map)],
        _extents = [.. _extents.Select(extent => extent is null ? null : extent with { Start = map(extent.Start), Length = map(extent.Length) })],
    };
}
