using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// Replaces a factor by the entries of the inverse Z that lie in its pattern, from the last panel to the first (Takahashi, Fagan and Chen
/// 1973). With a panel's rows [U₁ U₂] and M = U₁⁻¹U₂, those are Z₁₂ = −M·Z₂₂ and Z₁₁ = U₁⁻¹D·U₁⁻ᵀ − M·Z₂₁.
/// </summary>
internal sealed unsafe class SelectedInversion(FactorStorage factor)
{
    private const int Most = PanelPlan.MostWidth;

    // Mᵀ and Z₂₁, with a row for each later variable, and the part of Z₂₂ that one later panel holds.
    private readonly double[] _multipliers = new double[Most * factor.Layout.MostHeight], _side = new double[Most * factor.Layout.MostHeight];
    private readonly double[] _gathered = new double[Most * factor.Layout.MostHeight], _corner = new double[Most * Most];
    private readonly int[] _columns = new int[factor.Layout.MostHeight];

    /// <summary>Returns false if it was interrupted.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public bool Run(Span<double> diagonal, Interruption interruption)
    {
        var layout = factor.Layout;
        for (int index = layout.Panels.Length - 2; index >= 0; index--)
        {
            var panel = layout.Panels[index];
            if (interruption.IsDue)
                return false;

            int width = panel.Width, height = panel.Height, rest = height - width;
            var values = new Span<double>(factor.Values + panel.Offset, width * height);
            Invert(values, new ReadOnlySpan<double>(factor.Inverses + panel.First, width), height);
            Transposes.Copy<double>(values[width..], height, _multipliers, width, (width, rest));
            MultiplyByLater(index, width, rest);
            MatrixProduct<double>.Add(new(_multipliers, 1, width), _side, width, _corner, width, (width, rest, width), -1);
            Transposes.Copy<double>(_side, width, values[width..], height, (rest, width));
            for (int k = 0; k < width; k++)
            {
                _corner.AsSpan(k * width, width).CopyTo(values[(k * height)..]);
                diagonal[layout.Order[panel.First + k]] = _corner[k * (width + 1)];
            }
        }

        return true;
    }

    /// <summary>Replaces U₂ by M, and writes the inverse of the panel's own block to the corner.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void Invert(Span<double> values, ReadOnlySpan<double> inverses, int height)
    {
        int width = inverses.Length, rest = height - width;
        for (int k = width - 1; k >= 0; k--)
        {
            Span<double> row = values.Slice(k * height, height), own = _corner.AsSpan(k * width, width);
            own.Clear();
            for (int i = k + 1; i < width; i++)
            {
                RowOperations.AddScaled<double>(row[width..], -row[i], values.Slice((i * height) + width, rest));
                RowOperations.AddScaled<double>(own[(k + 1)..], -row[i] * inverses[k], _corner.AsSpan((i * width) + k + 1));
            }

            RowOperations.Scale(row[width..], inverses[k]);
            own[k] = inverses[k] * (1 - RowOperations.Dot<double>(own[(k + 1)..], row[(k + 1)..]));
            for (int i = k + 1; i < width; i++)
                _corner[(i * width) + k] = own[i];
        }
    }

    /// <summary>Z₂₁ = −Z₂₂·Mᵀ, with Z₂₂ read from one later panel after another.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void MultiplyByLater(int index, int width, int rest)
    {
        var runs = factor.Layout.RunsOf(index);
        _side.AsSpan(0, rest * width).Clear();
        for (int done = 0; !runs.IsEmpty;)
        {
            int owner = factor.Layout.Owners[runs[0].First], length = rest - done, count = 0;
            var later = factor.Layout.Panels[owner];
            FindColumns(runs, owner);
            for (; count < length && _columns[count] < later.Width; count++)
            {
                double* row = factor.Values + later.Offset + ((long)_columns[count] * later.Height);
                var gathered = _gathered.AsSpan(count * length, length);
                for (int j = 0; j < gathered.Length; j++)
                    gathered[j] = row[_columns[j]];
            }

            Span<double> multipliers = _multipliers.AsSpan(done * width), side = _side.AsSpan(done * width);
            MatrixProduct<double>.Add(new(_gathered, length, 1), multipliers, width, side, width, (count, length, width), -1);
            var below = new Strided<double>(_gathered.AsSpan(count), 1, length);
            MatrixProduct<double>.Add(below, multipliers, width, side[(count * width)..], width, (length - count, count, width), -1);
            done += count;
            while (!runs.IsEmpty && runs[0].First < later.First + later.Width)
                runs = runs[1..];
        }
    }

    /// <summary>The columns in a panel of the variables of some runs, all of which it has.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void FindColumns(ReadOnlySpan<Run> wanted, int owner)
    {
        var held = factor.Layout.RunsOf(owner);
        var current = new Run(factor.Layout.Panels[owner].First, factor.Layout.Panels[owner].Width);
        int next = 0, start = 0, count = 0;
        foreach (var run in wanted)
        {
            while (run.First >= current.First + current.Length)
            {
                start += current.Length;
                current = held[next++];
            }

            for (int k = 0; k < run.Length; k++)
                _columns[count++] = start + run.First - current.First + k;
        }
    }
}
