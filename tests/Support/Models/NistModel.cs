using System.Globalization;
using static System.Math;

namespace Composable.Tests.Support;

internal enum NistSet
{
    Bennett5,
    BoxBOD,
    Chwirut2,
    ENSO,
    Gauss1,
    Kirby2,
    Lanczos3,
    MGH09,
    MGH10,
    MGH17,
    Misra1a,
    Misra1b,
    Nelson,
    Thurber,
}

/// <summary>One of NIST's files for nonlinear regression.</summary>
/// <param name="Parameters">Each parameter's two starts, certified value and certified standard error.</param>
/// <param name="Rows">Each row's response and predictors.</param>
internal sealed record NistFile(double[][] Parameters, double[][] Rows)
{
    private const int FirstParameterLine = 40;
    private const int FirstDataLine = 60;

    public double[] Certified => Column(2);

    public double[] StandardErrors => Column(3);

    public static NistFile Read(string path)
    {
        string[] lines = File.ReadAllLines(path);
        return new(
            [.. lines.Skip(FirstParameterLine).TakeWhile(line => line.Contains('=')).Select(line => Numbers(line.Split('=')[1]))],
            [.. lines.Skip(FirstDataLine).Select(Numbers).Where(row => row.Length > 0)]);
    }

    public double[] Start(int index) => Column(index);

    public NistModel Model(NistSet set) =>
        new(set, Parameters.Length, [.. Rows.Select(row => row[0])], [.. Rows.Select(row => row[1])], [.. Rows.Select(row => row[^1])]);

    private static double[] Numbers(string line) =>
        [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    private double[] Column(int index) => [.. Parameters.Select(line => line[index])];
}

[LeastSquares]
internal readonly partial struct NistModel(NistSet set, int parameters, double[] response, double[] first, double[] second)
{
    public int Rows => response.Length;

    public int Dimension => parameters;

    public double Residual(ReadOnlySpan<double> b, int row)
    {
        double x = first[row], y = response[row];
        return set switch
        {
            NistSet.Bennett5 => (b[0] * Pow(b[1] + x, -1 / b[2])) - y,
            NistSet.BoxBOD or NistSet.Misra1a => (b[0] * (1 - Exp(-b[1] * x))) - y,
            NistSet.Chwirut2 => (Exp(-b[0] * x) / (b[1] + (b[2] * x))) - y,
            NistSet.ENSO => b[0] + Wave(x / 12, b[1], b[2]) + Wave(x / b[3], b[4], b[5]) + Wave(x / b[6], b[7], b[8]) - y,
            NistSet.Gauss1 => (b[0] * Exp(-b[1] * x)) + (b[2] * Bell((x - b[3]) / b[4])) + (b[5] * Bell((x - b[6]) / b[7])) - y,
            NistSet.Kirby2 => (Cubic(x, b[0], b[1], b[2], 0) / Cubic(x, 1, b[3], b[4], 0)) - y,
            NistSet.Lanczos3 => (b[0] * Exp(-b[1] * x)) + (b[2] * Exp(-b[3] * x)) + (b[4] * Exp(-b[5] * x)) - y,
            NistSet.MGH09 => (b[0] * x * (x + b[1]) / Cubic(x, b[3], b[2], 1, 0)) - y,
            NistSet.MGH10 => (b[0] * Exp(b[1] / (x + b[2]))) - y,
            NistSet.MGH17 => b[0] + (b[1] * Exp(-x * b[3])) + (b[2] * Exp(-x * b[4])) - y,
            NistSet.Misra1b => (b[0] * (1 - Pow(1 + (b[1] * x / 2), -2))) - y,
            NistSet.Nelson => b[0] - (b[1] * x * Exp(-b[2] * second[row])) - Log(y),
            _ => (Cubic(x, b[0], b[1], b[2], b[3]) / Cubic(x, 1, b[4], b[5], b[6])) - y,
        };
    }

    private static double Bell(double z) => Exp(-z * z);

    private static double Wave(double turns, double cosine, double sine) => (cosine * Cos(Tau * turns)) + (sine * Sin(Tau * turns));

    private static double Cubic(double x, double a, double b, double c, double d) => a + (x * (b + (x * (c + (x * d)))));
}
