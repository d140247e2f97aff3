namespace Composable.Generators.Derivatives;

internal enum Operation
{
    Constant,

    /// <summary>A variable, a label or a parameter, by the code that reads it.</summary>
    Input,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,

    /// <summary>A named function of one or two operands.</summary>
    Call,

    /// <summary>A named function of the first operand, whose value is the second. It has its own derivative rule and no code.</summary>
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
