using Composable;

// Calibrates Merton's jump-diffusion model to quotes of call options, and then takes the Greeks of an option that is not quoted.
// The pricing function is written once, in plain C#, and both the fit and the Greeks get its exact derivatives.
const double Spot = 100, HalfSpread = 0.01;
var truth = new Merton(Volatility: 0.15, JumpsPerYear: 0.6, MeanJump: -0.2, JumpDeviation: 0.12);
var random = new Random(1);
Quote[] quotes =
[
    .. from years in (double[])[0.25, 0.5, 1, 2]
       from strike in Enumerable.Range(0, 13).Select(static step => 70.0 + (5 * step))
       select new Quote(strike, years, truth.Call(Spot, strike, years) + (HalfSpread * ((2 * random.NextDouble()) - 1))),
];

var market = new Market(Spot, quotes);
var options = new SolverOptions
{
    Bounds = Market.Bounds(Volatility: (0.01, 1), JumpsPerYear: (0.01, 2), MeanJump: (-0.5, 0.2), JumpDeviation: (0.01, 0.5)),
};
var fit = market.Fit(new Merton(Volatility: 0.25, JumpsPerYear: 1, MeanJump: -0.05, JumpDeviation: 0.2), options);
var model = fit.Parameters;
Console.WriteLine($"{fit.Status}: the model misses {quotes.Length} quotes by {Math.Sqrt(fit.Value):F4} in the root mean square.");
Console.WriteLine($"Volatility {model.Volatility:P1}, with {model.JumpsPerYear:F2} jumps a year of {model.MeanJump:P1} ± {model.JumpDeviation:P1}.");

const double Strike = 103, Years = 0.75;
var option = new Position(model, Strike);
double[] slopes = option.Gradient([Spot, Years]);
double gamma = option.Hessian([Spot, Years])[0, 0];
Console.WriteLine($"A call at {Strike} is worth {option.Value(Spot, Years):F3}: delta {slopes[0]:F4}, gamma {gamma:F4}, theta {-slopes[1]:F3}.");

// The check moves the spot a little under the model that made the quotes.
const double Bump = 0.01;
double below = truth.Call(Spot - Bump, Strike, Years), here = truth.Call(Spot, Strike, Years), above = truth.Call(Spot + Bump, Strike, Years);
bool hasTrueGreeks = Math.Abs(slopes[0] - ((above - below) / (2 * Bump))) < 1e-3
    && Math.Abs(gamma - ((above - (2 * here) + below) / (Bump * Bump))) < 1e-4;
return fit.Converged && Math.Sqrt(fit.Value) < HalfSpread && hasTrueGreeks ? 0 : 1;

internal readonly record struct Quote(double Strike, double Years, double Price);

/// <summary>A price that diffuses, and whose logarithm now and then jumps by a normal amount.</summary>
internal readonly record struct Merton(double Volatility, double JumpsPerYear, double MeanJump, double JumpDeviation)
{
    private const double Rate = 0.03;

    // Within the bounds of the fit, more jumps than this have a chance of under 1e-8.
    private const int MostJumps = 20;

    /// <summary>For each number of jumps the final price is log-normal, so a call is worth a weighted sum of Black's formula.</summary>
    public double Call(double spot, double strike, double years)
    {
        double logGrowthPerJump = MeanJump + (JumpDeviation * JumpDeviation / 2);
        double drift = Rate - (JumpsPerYear * StableMath.ExpM1(logGrowthPerJump));
        double chance = Math.Exp(-JumpsPerYear * years);
        double payoff = 0;
        for (int jumps = 0; jumps <= MostJumps; jumps++)
        {
            double forward = spot * Math.Exp((drift * years) + (jumps * logGrowthPerJump));
            double deviation = Math.Sqrt((Volatility * Volatility * years) + (jumps * JumpDeviation * JumpDeviation));
            double d1 = (Math.Log(forward / strike) / deviation) + (deviation / 2);
            payoff += chance * ((forward * StableMath.NormalCdf(d1)) - (strike * StableMath.NormalCdf(d1 - deviation)));
            chance *= JumpsPerYear * years / (jumps + 1);
        }

        return Math.Exp(-Rate * years) * payoff;
    }
}

/// <summary>The variables are the model's parameters.</summary>
[LeastSquares]
internal readonly partial struct Market(double spot, Quote[] quotes)
{
    public int Rows => quotes.Length;

    public double Residual(Merton model, int row) => model.Call(spot, quotes[row].Strike, quotes[row].Years) - quotes[row].Price;
}

/// <summary>The model is fixed, and the variables are what changes while the option is held.</summary>
[Objective]
internal readonly partial struct Position(Merton model, double strike)
{
    public double Value(double spot, double years) => model.Call(spot, strike, years);
}
