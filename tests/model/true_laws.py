# ruff: noqa: E501, E741
"""True laws, as handbooks and teachers write them, each with its result in plain Python.

A row holds the laws, the givens with their worked values, the answer, any unasked steps, and the
answer's value in its unit from the givens in theirs. The laws and values are model-written.
"""

from math import acos, asin, atan, atan2, cosh, degrees, exp, hypot, log, log10, pi, radians, sqrt
from math import cos as cos_rad
from math import sin as sin_rad
from math import tan as tan_rad

K = 273.15


def sin(angle):
    return sin_rad(radians(angle))


def cos(angle):
    return cos_rad(radians(angle))


def tan(angle):
    return tan_rad(radians(angle))


def rocker(a, b, c, d, theta, side):
    """The output angle of a four-bar linkage, by its diagonal."""
    x, y = a * cos(theta) - d, a * sin(theta)
    diagonal = hypot(x, y)
    return degrees(atan2(y, x) + side * acos((c**2 + diagonal**2 - b**2) / (2 * c * diagonal)))


FOUR_BAR = (
    "a*cos(theta) + b*cos(phi) - c*cos(psi) - d = 0; a*sin(theta) + b*sin(phi) - c*sin(psi) = 0"
)
SLIDER = "R*cos(theta) - L*cos(phi) = 0; R*sin(theta) - L*sin(phi) - x = 0"
PUMP = "R*cos(theta) - l*cos(phi) = 0; R*sin(theta) - l*sin(phi) + H = 0"

# fmt: off
LAWS = [
    # Machining
    ("Mc = kc*f*D^2/8", "kc=2000 MPa, f=0.2 mm/tr, D=10 mm", "Mc N.m", lambda kc, f, D: kc * f * D**2 / 8000),
    ("Mc = kc*f*D^2/8000", "kc=2000 MPa, f=0.2 mm/tr, D=10 mm", "Mc N.m", lambda kc, f, D: kc * f * D**2 / 8000),
    ("N = 318*Vc/D", "Vc=120 m/min, D=40 mm", "N tr/min", lambda Vc, D: 318 * Vc / D),
    ("N = 1000*Vc/(pi*D)", "Vc=120 m/min, D=40 mm", "N tr/min", lambda Vc, D: 1000 * Vc / pi / D),
    ("Vc = pi*D*N/1000", "Vc=120 m/min, D=40 mm", "N tr/min", lambda Vc, D: 1000 * Vc / pi / D),
    ("Vc = 3.14*D*N/1000", "N=800 tr/min, D=40 mm", "Vc m/min", lambda N, D: 3.14 * D * N / 1000),
    ("Vc = pi*D*N", "N=800 tr/min, D=40 mm", "Vc m/min", lambda N, D: pi * D * N / 1000),
    ("Vf = fz*Z*N", "fz=0.1 mm, Z=4, N=900 tr/min", "Vf mm/min", lambda fz, Z, N: fz * Z * N),
    ("Vf = f*N", "f=0.2 mm/tr, N=900 tr/min", "Vf mm/min", lambda f, N: f * N),
    ("Ra = 32*f^2/r", "f=0.2 mm/tr, r=0.8 mm", "Ra µm", lambda f, r: 32 * f**2 / r),
    ("Rt = 125*f^2/r", "f=0.2 mm/tr, r=0.8 mm", "Rt µm", lambda f, r: 125 * f**2 / r),
    ("Rt = f^2/(8*r)", "f=0.2 mm/tr, r=0.8 mm", "Rt µm", lambda f, r: 125 * f**2 / r),
    ("Pc = kc*ap*f*Vc/60000", "kc=2100 MPa, ap=2 mm, f=0.3 mm/tr, Vc=200 m/min", "Pc kW", lambda kc, ap, f, Vc: kc * ap * f * Vc / 60000),
    ("Fc = kc*ap*f", "kc=2100 MPa, ap=2 mm, f=0.3 mm/tr", "Fc daN", lambda kc, ap, f: kc * ap * f / 10),
    ("Vc*T^0.25 = 400", "Vc=180 m/min", "T min", lambda Vc: (400 / Vc) ** 4),
    ("t = L/(f*N)", "L=150 mm, f=0.2 mm/tr, N=600 tr/min", "t s", lambda L, f, N: 60 * L / f / N),
    ("Q = ap*ae*Vf/1000", "ap=3 mm, ae=40 mm, Vf=500 mm/min", "Q cm3/min", lambda ap, ae, Vf: ap * ae * Vf / 1000),
    ("kc = kc1*h^(-0.25)", "kc1=1700 MPa, h=0.2 mm", "kc MPa", lambda kc1, h: kc1 / h**0.25),
    # Rotation and power
    ("omega = 2*pi*N/60", "N=1450 tr/min", "omega rad/s", lambda N: N * pi / 30),
    ("omega = pi*N/30", "omega=150 rad/s", "N tr/min", lambda omega: 30 * omega / pi),
    ("omega = 0.1047*N", "N=1450 tr/min", "omega rad/s", lambda N: 0.1047 * N),
    ("omega = N", "N=1450 tr/min", "omega rad/s", lambda N: N * pi / 30),
    ("P = C*N/9550", "C=40 N.m, N=1450 tr/min", "P kW", lambda C, N: C * N / 9550),
    ("P = C*N/9.55", "C=40 N.m, N=1450 tr/min", "P kW", lambda C, N: C * N / 9550),
    ("C = 7024*P/N", "P=90 ch, N=4000 tr/min", "C N.m", lambda P, N: 7024 * P / N),
    ("P = C*N", "C=40 N.m, N=1450 tr/min", "P W", lambda C, N: C * N * pi / 30),
    ("P = C*x", "C=1 N.m, x=60 1/min", "P W", lambda C, x: C * x * pi / 30),
    ("P = 2*pi*N*C/60", "C=40 N.m, N=1450 tr/min", "P kW", lambda C, N: C * N * pi / 30000),
    ("P = C*omega", "P=4 kW, omega=150 rad/s", "C N.m", lambda P, omega: 1000 * P / omega),
    ("omega = 2*pi*N/60; P = C*omega", "C=40 N.m, N=1450 tr/min", "P kW, omega rad/s", lambda C, N: C * N * pi / 30000),
    ("omega = 2*pi*N; v = R*omega", "R=80 mm, N=300 tr/min", "v m/s, omega rad/s", lambda R, N: R * N * pi / 30000),
    ("v = pi*D*N/60", "D=250 mm, N=300 tr/min", "v m/s", lambda D, N: pi * D * N / 60000),
    ("v = pi*D*N/60000", "D=250 mm, N=300 tr/min", "v m/s", lambda D, N: pi * D * N / 60000),
    ("v = R*N", "R=80 mm, N=300 tr/min", "v m/s", lambda R, N: R * N * pi / 30000),
    ("v = p*N", "p=5 mm, N=300 tr/min", "v mm/s", lambda p, N: p * N / 60),
    ("v = p*N/60", "p=5 mm, N=300 tr/min", "v mm/s", lambda p, N: p * N / 60),
    ("v = p*omega/(2*pi)", "p=5 mm/tr, omega=30 rad/s", "v mm/s", lambda p, omega: p * omega / 2 / pi),
    ("x = p*theta/360", "p=5 mm, theta=200 deg", "x mm", lambda p, theta: p * theta / 360),
    ("x = p*theta", "p=5 mm/tr, theta=200 deg", "x mm", lambda p, theta: p * theta / 360),
    ("s = R*theta", "R=50 mm, theta=70 deg", "s mm", lambda R, theta: R * radians(theta)),
    ("s = pi*R*theta/180", "R=50 mm, theta=70 deg", "s mm", lambda R, theta: R * radians(theta)),
    ("k = L; x = k*theta", "L=100 mm, theta=1 rad", "x mm, k mm/rad", lambda L, theta: L * theta),
    ("C = F*p/(2*pi*eta)", "F=5 kN, p=5 mm/tr, eta=0.4", "C N.m", lambda F, p, eta: F * p / 2 / pi / eta),
    ("E = J*N^2/2", "J=0.5 kg.m2, N=3000 tr/min", "E kJ", lambda J, N: J * (N * pi / 30) ** 2 / 2000),
    ("F = m*R*N^2", "m=20 g, R=100 mm, N=3000 tr/min", "F N", lambda m, R, N: m * R * (N * pi / 30) ** 2 / 1e6),
    ("G = 1.118e-6*R*N^2", "R=100 mm, N=3000 tr/min", "G", lambda R, N: 1.118e-6 * R * N**2),
    ("C = J*N/t", "J=0.5 kg.m2, N=3000 tr/min, t=4 s", "C N.m", lambda J, N, t: J * N * pi / 30 / t),
    ("n = alpha*t^2/2", "alpha=12 rad/s2, t=5 s", "n tr", lambda alpha, t: alpha * t**2 / 4 / pi),
    ("W = C*n", "C=30 N.m, n=12 tr", "W J", lambda C, n: C * n * 2 * pi),
    ("N2 = N1/60", "N1=1500 tr/min", "N2 tr/s", lambda N1: N1 / 3600),
    ("N2 = N1/60", "N1=1500 tr/min", "N2 tr/s", lambda N1: N1 / 60),
    ("V = 3.6*v", "v=14 m/s", "V km/h", lambda v: 3.6 * v),
    ("d = (V/10)^2", "V=90 km/h", "d m", lambda V: (V / 10) ** 2),
    ("V = 3.6*R*omega", "R=320 mm, omega=70 rad/s", "V km/h", lambda R, omega: 0.0036 * R * omega),
    # Machine elements
    ("L10 = (C/P)^3", "C=30 kN, P=4000 N", "L10 Mtr", lambda C, P: (1000 * C / P) ** 3),
    ("L10 = (C/P)^(10/3)", "C=30 kN, P=4 kN", "L10 Mtr", lambda C, P: (C / P) ** (10 / 3)),
    ("Lh = 10^6*L10/(60*N)", "L10=400 Mtr, N=900 tr/min", "Lh h", lambda L10, N: 1e6 * L10 / 60 / N),
    ("L10 = (C/P)^3; Lh = L10*10^6/(60*N)", "C=30 kN, P=4 kN, N=900 tr/min", "Lh h, L10 Mtr", lambda C, P, N: (C / P) ** 3 * 1e6 / 60 / N),
    ("F = max(F1, 500)", "F1=520 N", "F kN", lambda F1: max(F1, 500) / 1000),
    ("Lh = 16667/N*(C/P)^3", "C=30 kN, P=4 kN, N=900 tr/min", "Lh h", lambda C, P, N: 16667 / N * (C / P) ** 3),
    ("d = 130*(P/N)^(1/4)", "P=15 kW, N=500 tr/min", "d mm", lambda P, N: 130 * (P / N) ** 0.25),
    ("m = 2.34*sqrt(Ft/(k*Rpe))", "Ft=2500 N, k=10, Rpe=150 MPa", "m mm", lambda Ft, k, Rpe: 2.34 * sqrt(Ft / k / Rpe)),
    ("Kv = 6/(6 + v)", "v=4 m/s", "Kv", lambda v: 6 / (6 + v)),
    ("Kv = 5.6/(5.6 + sqrt(v))", "v=14 m/s", "Kv", lambda v: 5.6 / (5.6 + sqrt(v))),
    ("d = p/sin(180/Z)", "p=12.7 mm, Z=19", "d mm", lambda p, Z: p / sin(180 / Z)),
    ("d = p/sin(pi/Z)", "p=12.7 mm, Z=19", "d mm", lambda p, Z: p / sin(180 / Z)),
    ("delta2 = 90 - delta1", "delta1=28 deg", "delta2 deg", lambda delta1: 90 - delta1),
    ("theta = 180 - 57.3*(D - d)/a", "D=300 mm, d=120 mm, a=600 mm", "theta deg", lambda D, d, a: 180 - 57.3 * (D - d) / a),
    ("theta = 180 - 2*asin((D - d)/(2*a))", "D=300 mm, d=120 mm, a=0.6 m", "theta deg", lambda D, d, a: 180 - 2 * degrees(asin((D - d) / 2000 / a))),
    ("L = 2*a + 1.57*(D + d) + (D - d)^2/(4*a)", "D=300 mm, d=120 mm, L=1900 mm", "a mm", lambda D, d, L: (L - 1.57 * (D + d) + sqrt((L - 1.57 * (D + d)) ** 2 - 2 * (D - d) ** 2)) / 4),
    ("T = t*exp(f*theta)", "t=200 N, f=0.3, theta=160 deg", "T N", lambda t, f, theta: t * exp(f * radians(theta))),
    ("T = t*exp(f*n)", "t=200 N, f=0.2, n=2 tr", "T N", lambda t, f, n: t * exp(f * n * 2 * pi)),
    ("Fr = Ft*tan(20)", "Ft=2.4 kN", "Fr N", lambda Ft: 1000 * Ft * tan(20)),
    ("s = d*(pi/(2*Z) + inv(alpha))", "d=80 mm, Z=20, alpha=20 deg", "s mm", lambda d, Z, alpha: d * (pi / 2 / Z + tan(alpha) - radians(alpha))),
    ("C = F*(0.16*p + 0.58*f*d)", "F=20 kN, p=1.5 mm, f=0.15, d=9 mm", "C N.m", lambda F, p, f, d: F * (0.16 * p + 0.58 * f * d)),
    ("d2 = d - 0.6495*p", "d=12 mm, p=1.75 mm/tr", "d2 mm", lambda d, p: d - 0.6495 * p),
    ("D = d + 2", "d=12 mm", "D mm", lambda d: d + 2),
    ("i = 0.45*cbrt(D) + 0.001*D", "D=40 mm", "i µm", lambda D: 0.45 * D ** (1 / 3) + 0.001 * D),
    ("k = G*d^4/(8*n*D^3)", "G=80 GPa, d=3 mm, n=8 tr, D=25 mm", "k N/mm", lambda G, d, n, D: 1000 * G * d**4 / 8 / n / D**3),
    ("theta = 360/Z", "Z=24", "theta deg", lambda Z: 360 / Z),
    ("tan(gamma) = p/(pi*d)", "p=6 mm/tr, d=27 mm", "gamma deg", lambda p, d: degrees(atan(p / pi / d))),
    # Strength and statics
    ("sigma = F/S", "F=12 kN, S=1.5 cm2", "sigma MPa", lambda F, S: 10 * F / S),
    ("sigma = 1000*Mf/W", "Mf=300 N.m, W=4000 mm3", "sigma MPa", lambda Mf, W: 1000 * Mf / W),
    ("tau = Mt/(0.2*d^3)", "Mt=150 N.m, tau=50 MPa", "d mm", lambda Mt, tau: (5000 * Mt / tau) ** (1 / 3)),
    ("I = b*h^3/12; f = F*L^3/(48*E*I)", "b=40 mm, h=80 mm, F=5 kN, L=2 m, E=210 GPa", "f mm, I cm4", lambda b, h, F, L, E: F * L**3 * 1e9 / (4 * E * b * h**3)),
    ("theta = Mt*L/(G*I0)", "Mt=200 N.m, L=1.2 m, G=80 GPa, I0=8 cm4", "theta deg", lambda Mt, L, G, I0: degrees(Mt * L / (G * I0 * 10))),
    ("Rm = 3.5*HB", "HB=200", "Rm MPa", lambda HB: 3.5 * HB),
    ("HV = 0.189*F/d^2", "F=294 N, d=0.4 mm", "HV", lambda F, d: 0.189 * F / d**2),
    ("A = 100*(Lu - L0)/L0", "Lu=130 mm, L0=70 mm", "A %", lambda Lu, L0: 100 * (Lu - L0) / L0),
    ("P = 9.81*m", "m=1.2 t", "P daN", lambda m: 981 * m),
    ("P = 10*m", "m=75 kg", "P N", lambda m: 10 * m),
    ("T = P*cos(30)", "P=2 kN", "T N", lambda P: 1000 * P * cos(30)),
    ("T = P/(2*sin(alpha*pi/180))", "P=900 N, alpha=35 deg", "T N", lambda P, alpha: P / 2 / sin(alpha)),
    ("YA + YB = F; YA*a = YB*b", "F=3 kN, a=400 mm, b=0.9 m", "YA N, YB N", lambda F, a, b: 1000 * F * b / (a / 1000 + b)),
    ("T1*cos(a) = T2*cos(b); T1*sin(a) + T2*sin(b) = P", "P=500 N, a=30 deg, b=50 deg", "T1 N, T2 N", lambda P, a, b: P * cos(b) / sin(a + b)),
    ("h = a*(cosh(x/a) - 1)", "a=120 m, x=50 m", "h m", lambda a, x: a * (cosh(x / a) - 1)),
    ("H = P*cotan(alpha)", "P=400 N, alpha=25 deg", "H N", lambda P, alpha: P / tan(alpha)),
    # Fluids
    ("F = p*S", "p=120 bar, S=20 cm2", "F kN", lambda p, S: p * S / 100),
    ("F = 10*p*S", "p=120 bar, S=20 cm2", "F N", lambda p, S: 10 * p * S),
    ("S = pi*D^2/4; F = p*S", "p=120 bar, D=63 mm", "F daN, S cm2", lambda p, D: p * pi * D**2 / 400),
    ("P = p*Q/600", "p=150 bar, Q=40 L/min", "P kW", lambda p, Q: p * Q / 600),
    ("P = p*Q/540", "p=150 bar, Q=40 L/min", "P kW", lambda p, Q: p * Q / 540),
    ("Q = 6*S*v", "S=20 cm2, v=0.2 m/s", "Q L/min", lambda S, v: 6 * S * v),
    ("Q = Cyl*N/1000", "Cyl=25 cm3/tr, N=1450 tr/min", "Q L/min", lambda Cyl, N: Cyl * N / 1000),
    ("Q = Cyl*N", "Cyl=25 cm3, N=1450 tr/min", "Q L/min", lambda Cyl, N: Cyl * N / 1000),
    ("C = Cyl*p/(20*pi)", "Cyl=50 cm3/tr, p=200 bar", "C N.m", lambda Cyl, p: Cyl * p / 20 / pi),
    ("C = Cyl*p", "Cyl=50 cm3/tr, p=200 bar", "C N.m", lambda Cyl, p: Cyl * p / 20 / pi),
    ("d = 4.6*sqrt(Q/v)", "Q=60 L/min, v=4 m/s", "d mm", lambda Q, v: 4.6 * sqrt(Q / v)),
    ("Q = Kv*sqrt(dp)", "Kv=6 m3/h, dp=0.5 bar", "Q m3/h", lambda Kv, dp: Kv * sqrt(dp)),
    ("P = Q*H/(367*eta)", "Q=50 m3/h, H=30 m, eta=0.7", "P kW", lambda Q, H, eta: Q * H / 367 / eta),
    ("p = h/10.2", "h=35 m", "p bar", lambda h: h / 10.2),
    ("Re = v*d/nu", "v=3 m/s, d=20 mm, nu=32 cSt", "Re", lambda v, d, nu: 1000 * v * d / nu),
    ("1/sqrt(f) = -2*log(e/(3.7*D))", "e=0.05 mm, D=0.1 m", "f", lambda e, D: (2 * log10(e / 3700 / D)) ** -2),
    ("V = 60*R^(2/3)*sqrt(i)", "R=0.4 m, i=0.5 %", "V m/s", lambda R, i: 60 * R ** (2 / 3) * sqrt(i / 100)),
    # Heat
    ("p*V = m*r*T", "V=50 L, m=0.5 kg, r=287 J/(kg.K), T=60 °C", "p bar", lambda V, m, r, T: m * r * (T + K) / V / 100),
    ("p*V = m*r*T", "V=50 L, m=0.5 kg, r=287 J/(kg.K), p=10 bar", "T °C", lambda V, m, r, p: 100 * p * V / m / r - K),
    ("p*V = m*r*(T + 273)", "V=50 L, m=0.5 kg, r=287 J/(kg.K), T=60 °C", "p bar", lambda V, m, r, T: m * r * (T + 273) / V / 100),
    ("rho = p/(287*T)", "p=1.2 bar, T=25 °C", "rho kg/m3", lambda p, T: 1e5 * p / 287 / (T + K)),
    ("p1/T1 = p2/T2", "p1=2.2 bar, T1=15 °C, T2=55 °C", "p2 bar", lambda p1, T1, T2: p1 * (T2 + K) / (T1 + K)),
    ("e = (Tm - Ts)/Tm", "Tm=70 °C, Ts=40 °C", "e %", lambda Tm, Ts: 100 * (Tm - Ts) / Tm),
    ("eta = 1 - Tf/Tc", "Tf=30 °C, Tc=500 °C", "eta %", lambda Tf, Tc: 100 - 100 * (Tf + K) / (Tc + K)),
    ("COP = Tc/(Tc - Tf)", "Tf=5 °C, Tc=45 °C", "COP", lambda Tf, Tc: (Tc + K) / (Tc - Tf)),
    ("T2 = T1*tau^0.4", "T1=20 °C, tau=9", "T2 °C", lambda T1, tau: (T1 + K) * tau**0.4 - K),
    ("Q = m*c*T", "m=2 kg, c=4180 J/(kg.K), T=40 °C", "Q kJ", lambda m, c, T: m * c * T / 1000),
    ("dT = T2 - T1; Q = m*c*dT", "m=2 kg, c=4180 J/(kg.K), T1=15 °C, T2=70 °C", "Q kJ, dT °C", lambda m, c, T1, T2: m * c * (T2 - T1) / 1000),
    ("dL = alpha*L*(T - 20)", "alpha=0.000012 1/K, L=2 m, T=90 °C", "dL mm", lambda alpha, L, T: 1000 * alpha * L * (T - 20)),
    ("R = R0*(1 + a*T)", "R0=100 ohm, a=0.00385 1/K, T=80 °C", "R ohm", lambda R0, a, T: R0 * (1 + a * T)),
    ("P = 5.67e-8*S*T^4", "S=0.5 m2, T=300 °C", "P kW", lambda S, T: 5.67e-11 * S * (T + K) ** 4),
    ("c = 331 + 0.6*T", "T=25 °C", "c m/s", lambda T: 331 + 0.6 * T),
    ("c = 20*sqrt(T)", "T=25 °C", "c m/s", lambda T: 20 * sqrt(T + K)),
    ("TK = T + 273", "T=25 °C", "TK K", lambda T: T + 273),
    ("F = 1.8*T + 32", "T=25 °C", "F", lambda T: 1.8 * T + 32),
    ("P = 1.16*Q*dT", "Q=2 m3/h, dT=15 °C", "P kW", lambda Q, dT: 1.16 * Q * dT),
    ("T = (m1*T1 + m2*T2)/(m1 + m2)", "m1=2 kg, T1=80 °C, m2=500 g, T2=15 °C", "T °C", lambda m1, T1, m2, T2: (m1 * T1 + m2 * T2 / 1000) / (m1 + m2 / 1000)),
    ("T - Ta = (T0 - Ta)*exp(-t/tau)", "Ta=20 °C, T0=200 °C, T=60 °C, tau=300 s", "t min", lambda Ta, T0, T, tau: tau * log((T0 - Ta) / (T - Ta)) / 60),
    # Electricity, sound, per cents
    ("N = 60*f/p", "f=50 Hz, p=2", "N tr/min", lambda f, p: 60 * f / p),
    ("X = L*f", "L=20 mH, f=50 Hz", "X ohm", lambda L, f: 2 * pi * f * L / 1000),
    ("f = sqrt(k/m)/(2*pi)", "k=20 N/mm, m=5 kg", "f Hz", lambda k, m: sqrt(1000 * k / m) / 2 / pi),
    ("N = sqrt(k/m)", "k=20 N/mm, m=5 kg", "N tr/min", lambda k, m: sqrt(1000 * k / m) * 30 / pi),
    ("E = k*N", "k=0.05 V.s/rad, N=3000 tr/min", "E V", lambda k, N: k * N * pi / 30),
    ("C = k*I", "k=5 mV/(tr/min), I=4 A", "C N.m", lambda k, I: k * I * 0.03 / pi),
    ("u = U*sin(2*pi*f*t)", "U=325 V, f=50 Hz, t=2 ms", "u V", lambda U, f, t: U * sin(0.36 * f * t)),
    ("L = 20*log(p/p0)", "p=0.5 Pa, p0=20 µPa", "L", lambda p, p0: 20 * log10(1e6 * p / p0)),
    ("L = 10*log10(I/I0)", "L=65, I0=1 pW/m2", "I µW/m2", lambda L, I0: I0 * 10 ** (L / 10) / 1e6),
    ("W = p1*V1*log(p1/p2)", "p1=8 bar, V1=20 L, p2=2 bar", "W kJ", lambda p1, V1, p2: p1 * V1 * log(p1 / p2) / 10),
    ("eta = 100*Pu/Pa", "Pu=3 kW, Pa=4800 W", "eta %", lambda Pu, Pa: 1e5 * Pu / Pa),
    ("Pu = eta*Pa/100", "eta=80 %, Pa=4 kW", "Pu kW", lambda eta, Pa: eta * Pa / 100),
    ("N = Ns*(1 - g/100)", "Ns=1500 tr/min, g=4 %", "N tr/min", lambda Ns, g: Ns * (1 - g / 100)),
    ("N = Ns*(1 - g)", "Ns=1500 tr/min, g=4 %", "N tr/min", lambda Ns, g: Ns * (1 - g / 100)),
    ("p = 100 - eta", "eta=70 %", "p %", lambda eta: 100 - eta),
    # Roots and branches
    ("m*V^2/2 = m*g*h", "m=20 kg, g=9.81 m/s2, h=5 m", "V m/s", lambda m, g, h: sqrt(2 * g * h)),
    ("V^2 = 2*g*h", "g=9.81 m/s2, h=5 m", "V m/s", lambda g, h: -sqrt(2 * g * h)),
    ("x = v*t + a*t^2/2", "x=100 m, v=36 km/h, a=2 m/s2", "t s", lambda x, v, a: (-v / 3.6 + sqrt((v / 3.6) ** 2 + 2 * a * x)) / a),
    ("h = v*t - g*t^2/2", "h=5 m, v=20 m/s, g=9.81 m/s2", "t s", lambda h, v, g: (v - sqrt(v**2 - 2 * g * h)) / g),
    ("h = v*t - g*t^2/2", "h=5 m, v=20 m/s, g=9.81 m/s2", "t s", lambda h, v, g: (v + sqrt(v**2 - 2 * g * h)) / g),
    ("m*g*(h + x) = k*x^2/2", "m=10 kg, g=9.81 m/s2, h=0.5 m, k=20 N/mm", "x mm", lambda m, g, h, k: (m * g + sqrt((m * g) ** 2 + 2000 * k * m * g * h)) / k),
    ("P = U*I - R*I^2", "P=200 W, U=48 V, R=0.8 ohm", "I A", lambda P, U, R: (U - sqrt(U**2 - 4 * R * P)) / 2 / R),
    ("S = pi*e*(D - e)", "S=400 mm2, D=50 mm", "e mm", lambda S, D: (D - sqrt(D**2 - 4 * S / pi)) / 2),
    ("a + b = s; a*b = S", "s=20 m, S=50 m2", "a m, b m", lambda s, S: (s + sqrt(s**2 - 4 * S)) / 2),
    ("a/sin(A) = b/sin(B)", "a=40 mm, b=55 mm, A=25 deg", "B deg", lambda a, b, A: 180 - degrees(asin(b * sin(A) / a))),
    ("c^2 = a^2 + b^2 - 2*a*b*cos(C)", "a=50 mm, b=60 mm, c=70 mm", "C deg", lambda a, b, c: degrees(acos((a**2 + b**2 - c**2) / 2 / a / b))),
    ("c^2 = a^2 + b^2 - 2*a*b*cos(C)", "a=40 mm, c=70 mm, C=50 deg", "b mm", lambda a, c, C: a * cos(C) + sqrt(c**2 - (a * sin(C)) ** 2)),
    ("x = v^2*sin(2*alpha)/g", "x=20 m, v=22 m/s, g=9.81 m/s2", "alpha deg", lambda x, v, g: 90 - degrees(asin(x * g / v**2)) / 2),
    ("y = x*tan(a) - g*x^2/(2*v^2*cos(a)^2)", "y=2 m, x=20 m, g=9.81 m/s2, v=24 m/s", "a deg", lambda y, x, g, v: degrees(atan((v**2 + sqrt(v**4 - g * (g * x**2 + 2 * y * v**2))) / g / x))),
    ("alpha = atan(Y/X)", "Y=300 N, X=-200 N", "alpha deg", lambda Y, X: degrees(atan2(Y, X))),
    ("alpha = arctan(p)", "p=12 %", "alpha deg", lambda p: degrees(atan(p / 100))),
    ("F = P*(sin(alpha) + f*cos(alpha))", "F=500 N, P=1000 N, f=0.2", "alpha deg", lambda F, P, f: degrees(asin(F / P / hypot(1, f)) - atan(f))),
    (SLIDER, "R=10 mm, L=30 mm, theta=30 deg", "x mm, phi deg", lambda R, L, theta: R * sin(theta) + sqrt(L**2 - (R * cos(theta)) ** 2)),
    (SLIDER, "R=10 mm, L=30 mm, theta=30 deg", "x mm, phi deg", lambda R, L, theta: R * sin(theta) - sqrt(L**2 - (R * cos(theta)) ** 2)),
    ("L^2 = x^2 + R^2 - 2*x*R*cos(theta)", "R=10 mm, L=30 mm, theta=85 deg", "x mm", lambda R, L, theta: R * cos(theta) + sqrt(L**2 - (R * sin(theta)) ** 2)),
    (PUMP, "R=40 mm, H=60 mm, theta=85 deg", "l mm, phi deg", lambda R, H, theta: hypot(R * cos(theta), H + R * sin(theta))),
    (PUMP, "R=40 mm, H=60 mm, theta=85 deg", "phi deg, l mm", lambda R, H, theta: degrees(atan2(H + R * sin(theta), R * cos(theta)))),
    ("tan(phi) = (H + R*sin(theta))/(R*cos(theta))", "R=40 mm, H=60 mm, theta=85 deg", "phi deg", lambda R, H, theta: degrees(atan2(H + R * sin(theta), R * cos(theta)))),
    (FOUR_BAR, "a=20 mm, b=70 mm, c=50 mm, d=60 mm, theta=70 deg", "psi deg, phi deg", lambda a, b, c, d, theta: rocker(a, b, c, d, theta, -1)),
    (FOUR_BAR, "a=20 mm, b=70 mm, c=50 mm, d=60 mm, theta=70 deg", "psi deg, phi deg", lambda a, b, c, d, theta: rocker(a, b, c, d, theta, 1)),
    ("x = R*cos(theta); v = omega*diff(x, theta)", "R=40 mm, theta=50 deg, omega=300 tr/min", "v m/s, x mm", lambda R, theta, omega: -R * sin(theta) * omega * pi / 30000),
]
# fmt: on
