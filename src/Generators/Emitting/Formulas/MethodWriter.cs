using Composable.Generators.Passes;
using Composable.Generators.Representation;
using static System.FormattableString;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>
/// Writes the statements of one generated method. In vector code each lane has a row, and where the rows part ways a mask holds
/// the lanes that C# would run.
/// </summary>
internal sealed class MethodWriter
{
    /// <summary>Products that are added one after another wait for each other, so more than these are first added among themselves.</summary>
    private const int MostFused = 2;

    private readonly Dictionary<Cell, (string Name, string? Mask)> _variables = [];
    private readonly Block _body;

    /// <param name="code">Receives the lines.</param>
    /// <param name="names">The method's locals.</param>
    /// <param name="unit">The routine.</param>
    /// <param name="body">The statements of the routine itself, or of one of its subroutines.</param>
    /// <param name="mask">The parameter with the lanes that are running, if not all may be.</param>
    public MethodWriter(CodeWriter code, Names names, Unit unit, Block body, string? mask = null)
    {
        (Code, Names, Unit, _body, Mask) = (code, names, unit, body, mask);
        Terms = new TermWriter(code, names, Dialect, body.WithoutDefinitions())
        {
            IsVector = term => Lanes?.Differs(term) == true,
            Partner = term => Pairing?.Partner(term),
        };
        Memory = new MemoryWriter(this);
    }

    public CodeWriter Code { get; }

    public Names Names { get; }

    public Unit Unit { get; }

    public Dialect Dialect => Unit.Dialect;

    public Dependence? Lanes => Unit.Lanes;

    public TermWriter Terms { get; }

    public MemoryWriter Memory { get; }

    /// <summary>What made the statements, if they work on two vectors of rows.</summary>
    public Pairing? Pairing { get; set; }

    /// <summary>The local with the lanes that are running, or null if all are.</summary>
    public string? Mask { get; private set; }

    public string MaskOrAll => Mask ?? $"{Dialect.RealVector}.AllBitsSet";

    /// <summary>Whether a statement needs a <c>FormulaWork</c>.</summary>
    public static bool NeedsWork(Statement statement) =>
        statement is Allocate or Vertex || (statement is Plain plain && plain.Code.Contains(Template.Local("work")));

    /// <summary>Writes the routine itself.</summary>
    /// <param name="openLoop">Opens a loop around the statements, whose iterations share their memory.</param>
    public void Write(Action? openLoop = null)
    {
        Terms.DeclareFields();
        Memory.DeclareArenas();
        if (openLoop is not null)
        {
            openLoop();
            Memory.ResetArenas();
        }

        DeclarePorts();
        Write(_body);
    }

    /// <summary>Writes the body of a subroutine, whose memory is its caller's.</summary>
    public void WriteSubroutine()
    {
        Terms.DeclareFields();
        DeclarePorts();
        Write(_body);
    }

    public string Variable(Cell cell) => _variables[cell].Name;

    public string TypeOf(Cell cell) => Dialect.Type(cell.Holds, cell.Type, IsVector(cell));

    /// <summary>Names the parameter for a variable of the caller's, of which lanes that are not running may still be in use.</summary>
    public string Receive(Cell cell)
    {
        _variables[cell] = (Names.Fresh(cell.Name), null);
        return Variable(cell);
    }

    /// <summary>The runs of data that have been turned into columns before an enclosing loop, and where each starts among those.</summary>
    public Dictionary<Statement, (string Columns, Term Start)> EarlyRuns { get; } = [];

    /// <summary>By their counters, what writes the loops that a <see cref="LayerWriter"/> has taken over.</summary>
    public Dictionary<Term, Action> Layers { get; } = [];

    /// <summary>
    /// Sends what is added to a variable to a local of its own, until the returned action adds that. The JIT keeps so short-lived a
    /// sum in a register, and the variable itself often not.
    /// </summary>
    public Action OpenPart(Cell cell)
    {
        var whole = _variables[cell];
        string part = Names.Fresh(cell.Name + "Part");
        Code.Line($"{Dialect.Type(cell.Holds, "", IsVector(cell))} {part} = default;");
        _variables[cell] = (part, whole.Mask);
        return () =>
        {
            _variables[cell] = whole;
            Code.Line($"{whole.Name} += {part};");
        };
    }

    public bool IsVector(Cell cell) => Lanes?.Differs(cell) == true;

    /// <summary>Writes a C# block in which only some lanes, or only some rows, may run.</summary>
    public void Nested(Statement owner, Func<string?> mask, Action write)
    {
        string? outer = Mask;
        Code.Open();
        Terms.Scoped(() =>
        {
            if (Terms.Rows?.Diverges(owner) == true)
                Terms.Rows = null;

            Mask = mask() ?? outer;
            write();
        });
        Mask = outer;
        Code.Close();
    }

    /// <summary>Declares the mask of the running lanes in which a condition holds.</summary>
    public string Narrowed(string condition)
    {
        string mask = Names.Fresh("mask");
        Code.Line($"var {mask} = {(Mask is null ? condition : $"{Mask} & {condition}")};");
        return mask;
    }

    public void Write(Block block)
    {
        var waiting = Unit.Declared[block].ToSet();
        block = block.WithoutDefinitions();
        for (int index = 0; index < block.Count;)
        {
            // Neighbours with one guard share its test.
            var guard = block[index].Guard;
            int start = index;
            index = guard is null ? start + 1 : block.FindIndex(start, statement => statement.Guard != guard) is >= 0 and var end ? end : block.Count;
            Block group = [.. block.GetRange(start, index - start)];
            if (group[0] is Store { Adds: false, Guard: null } first && waiting.Remove(first.Cell))
            {
                Declare(first.Cell, first.Value);
                continue;
            }

            foreach (var cell in waiting.Count == 0 ? [] : group.All().SelectMany(Unit.Calls.Variables).Where(waiting.Remove))
                Declare(cell, null);

            if (guard is null)
                WriteUnguarded(group[0]);
            else
                WriteGuarded(group, guard.Value);
        }
    }

    /// <summary>Gives a leaf its value. Under a guard it has been declared already.</summary>
    public void Define(Statement statement, Term leaf, string value, string type = "var") =>
        Code.Line(statement.Guard is null ? $"{type} {Terms.Define(leaf)} = {value};" : $"{Terms.Write(leaf)} = {value};");

    /// <summary>The assignment that changes only the running lanes.</summary>
    public string Assignment(string target, Store store, bool isVector, string? mask)
    {
        if (isVector && mask is null && Fused(target, store) is { } fused)
            return $"{target} = {fused};";

        bool subtracts = store is { Adds: true, Value: { Node.Operation: Operation.Negate, Name: null } };
        string symbol = !store.Adds ? "=" : store.Cell.Holds == Kind.Flag ? "|=" : subtracts ? "-=" : "+=";
        store = subtracts ? store with { Value = store.Value.A } : store;
        string value = !isVector ? Terms.Write(store.Value)
            : mask is null ? Terms.Vector(store.Value)
            : store.Adds ? $"{mask} & {Terms.VectorOperand(store.Value)}"
            : Dialect.Select(store.Cell.Holds, mask, Terms.Vector(store.Value), target);
        return $"{target} {symbol} {value};";
    }

    /// <summary>A sum of vectors with the products that a store adds to it, each in one operation. Null if it adds anything else.</summary>
    private string? Fused(string sum, Store store)
    {
        List<(Term Left, Term Right)> products = [];
        return store is { Adds: true, Cell: { Holds: Kind.Real, KeepsOrder: false } } && !Dialect.IsGeneric && Collect(store.Value, false)
            ? products.Aggregate(sum, (addend, one) =>
                $"{Aliases.Vector}.MultiplyAddEstimate({Terms.Vector(one.Left)}, {Terms.Vector(one.Right)}, {addend})")
            : null;

        bool Collect(Term term, bool subtracts)
        {
            if (Terms.IsShared(term) || !Terms.IsVector(term) || products.Count == MostFused)
                return false;

            if (term.Node.Operation == Operation.Multiply)
                products.Add((subtracts ? -term.A : term.A, term.B));

            return term.Node.Operation switch
            {
                Operation.Negate => Collect(term.A, !subtracts),
                Operation.Add => Collect(term.A, subtracts) && Collect(term.B, subtracts),
                Operation.Subtract => Collect(term.A, subtracts) && Collect(term.B, !subtracts),
                var operation => operation == Operation.Multiply,
            };
        }
    }

    /// <summary>Each method has locals of its own for its callees' ports, since those hold nothing between calls.</summary>
    private void DeclarePorts()
    {
        var own = _body.WithoutDefinitions();
        var passed = own.All().OfType<Call>().SelectMany(call => Unit.Subroutine(call.Callee).Ports);
        foreach (var port in MemoryWriter.Cells(own).Concat(passed).Where(cell => cell.IsPort && !_variables.ContainsKey(cell)))
            Declare(port, null);
    }

    private void Declare(Cell cell, Term? first)
    {
        string value = first is not { IsUndefined: false } given ? "default" : IsVector(cell) ? Terms.Vector(given) : Terms.Write(given);
        _variables[cell] = (Names.Fresh(cell.Name), Mask);
        bool isImplied = IsVector(cell) && cell.Holds != Kind.Object && value != "default";
        Code.Line($"{(isImplied ? "var" : TypeOf(cell))} {Variable(cell)} = {value};");
    }

    private void WriteGuarded(Block group, Term guard)
    {
        foreach (var leaf in group.SelectMany(static statement => statement.Defines))
            Code.Line($"{Dialect.Type(leaf.Kind, leaf.Node.Text, Terms.IsVector(leaf))} {Terms.Define(leaf)} = default;");

        If(new Branch(guard, [], []), guard, () => group.ForEach(WriteUnguarded));
    }

    private void WriteUnguarded(Statement statement)
    {
        switch (statement)
        {
            case Load { Cell.IsVariable: true } load:
                Define(load, load.Leaf, Variable(load.Cell));
                break;
            case Store { Cell.IsVariable: true } store:
                var (name, declaredUnder) = _variables[store.Cell];
                Code.Line(Assignment(name, store, IsVector(store.Cell), Mask == declaredUnder || store.Cell.IsPort ? null : Mask));
                break;
            case Plain plain:
                new PlainWriter(this).Write(plain);
                break;
            case Handover handover:
                Hand(handover);
                break;
            case Output output:
                Code.Line(
                    $"{Names["sweep"]}.Keep({Terms.Write(output.Index)}, {Real(output.Value)}{(output.Twin is { } twin ? ", " + Real(twin) : "")});");
                break;
            case Vertex vertex:
                Record(vertex);
                break;
            case Branch branch:
                Fork(branch);
                break;
            case Call call:
                Code.Line(Unit.Subroutine(call.Callee).Call(this));
                break;
            case Loop loop:
                new LoopWriter(this, loop).Write();
                break;
            default:
                Memory.Write(statement);
                break;
        }
    }

    /// <summary>A number for the library, which in vector code is a vector.</summary>
    private string Real(Term term) => Lanes is null ? Terms.Write(term) : Terms.Vector(term);

    /// <summary>Each link is stored as soon as its slope is known. A collection expression would use up the JIT's inlining budget.</summary>
    private void Record(Vertex vertex)
    {
        string room = Names.Fresh("vertex");
        Code.Line(Invariant($"var {room} = {Names["work"]}.Vertex<{Unit.OwnElement}>({vertex.Links.Length});"));
        for (int link = 0; link < vertex.Links.Length; link++)
            Code.Line(Invariant($"{room}[{2 * link}] = {Real(vertex.Links[link])}; {room}[{(2 * link) + 1}] = {Real(vertex.Slopes[link])};"));

        Define(vertex, vertex.Place, Invariant($"{Names["work"]}.Trace({vertex.Edges}, {room})"));
    }

    private void Hand(Handover handover)
    {
        string Input(Term term, int index)
        {
            if (handover.Code.Split([Template.Input(index)], StringSplitOptions.None).Length > 2)
                Terms.Local(term);

            return Real(term);
        }

        Code.Lines(Names.Fill(handover.Code, [.. handover.Inputs.Select(Input)]).Split('\n'));
    }

    private void Fork(Branch branch)
    {
        bool hasBoth = branch.Then.Count > 0 && branch.Else.Count > 0;
        if (hasBoth)
            Terms.Local(branch.Condition);

        if (branch.Then.Count > 0)
            If(branch, branch.Condition, () => Write(branch.Then));

        if (hasBoth && !Terms.IsVector(branch.Condition))
        {
            Code.CloseGap().Line("else");
            Nested(branch, static () => null, () => Write(branch.Else));
            Code.Gap();
        }
        else if (branch.Else.Count > 0)
        {
            If(branch, !branch.Condition, () => Write(branch.Else));
        }
    }

    private void If(Branch owner, Term condition, Action write)
    {
        string? mask = Terms.IsVector(condition) ? Narrowed(Terms.Operand(condition)) : null;
        Code.Line($"if ({(mask is null ? Terms.Write(condition) : $"{Aliases.Math}.Any({mask})")})");
        Nested(owner, () => mask, write);
        Code.Gap();
    }
}
