namespace Composable.Generators.Derivatives;

internal enum Operation
{
    Constant,

    /// <summary>A variable, a label or a parameter, by the code that reads it. An operand says where it may be read.</summary>
    Input,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,

    /// <summary>A·B + C with one rounding.</summary>
    MultiplyAdd,

    /// <summary>A product that is 0 where either factor is, even if the other is not finite.</summary>
    Scale,

    /// <summary>A named function of one or two operands.</summary>
    Call,

    /// <summary>A named function of one or two operands, whose value is the third. It has its own derivative rule.</summary>
    Named,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Not,

    /// <summary>The second operand where the first holds, and the third elsewhere.</summary>
    Select,
}

/// <summary>One operation of a formula. Its operands are the places of earlier nodes, or −1.</summary>
internal readonly record struct Node(Operation Operation, int A = -1, int B = -1, int C = -1, double Number = 0, string Text = "");
