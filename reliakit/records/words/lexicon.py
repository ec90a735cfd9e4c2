"""What the words of headings mean, in English, Indonesian, Spanish, Portuguese, French and German.

Each sense lists its words without accents, and a phrase with its words closed up. A plural in -s or -es, and
a compound of listed words (REPORTDATE, Stillstandsdauer), need no entry.
"""

SENSES = {
    # What failed.
    "asset": """asset equipment equip equipt eqp eqpt eqmt eq machine mach mc machinery device apparatus cn
        technicalobject techobject mesin alat peralatan aset equipo maquina activo equipamento maq ativo
        equipement materiel engin appareil maschine anlage gerat betriebsmittel ouvrage""",
    "unit": "unit unidad unidade unite einheit",
    "vehicle": """vehicle veh truck locomotive loco bus car van trailer aircraft tail vessel ship train
        trainset kendaraan armada lambung vehiculo camion veiculo caminhao viatura vehicule fahrzeug""",
    "machine": """elevator lift escalator turbine wtg generator genset inverter transformer pump compressor
        crane press robot boiler chiller conveyor crusher excavator loader forklift tractor rig loom printer
        mill kiln furnace resource pompa bomba turbina grua ascensor elevador pompe ascenseur pumpe aufzug""",
    "tag": """tag serial vin plate licenseplate registration reg rego nopol placa patente matricula
        immatriculation kennzeichen""",
    "fleet": "fleet frota flota facility",
    "position": """functionalloc functionallocation funcloc functloc funclocation floc ubicaciontecnica
        localdeinstalacao localinstalacao postetechnique technischerplatz technplatz""",
    "location": """location loc station estacion estacao poste puesto posto lokasi ubicacion local localizacao
        emplacement standort ort""",
    "line": """line workcenter workcentre workctr workstation cell plant site lini pabrik linea planta linha
        ligne usine linie linien werk arbeitsplatz""",
    "production": "production prod produksi produccion producao produktion",
    "area": "area section zone zona sector seccion setor secteur atelier bereich",
    "component": """component komponen componente composant organe komponente baugruppe bauteil objpart
        objectpart""",
    "system": "system assembly sistem sistema conjunto systeme ensemble",
    "sub": "sub sous",
    "part": """part spare sparepart sukucadang repuesto refaccion pieza peca piece teil ersatzteil
        ersatzteile""",
    "problem": "problem issue damage symptom masalah permasalahan problema probleme schaden",
    "cause": "cause reason penyebab sebab alasan causa motivo razon motif raison ursache grund",
    # What happened.
    "failure": """failure failed fail fault breakdown bd malfunction malfunct malfn malf defect trip alarm
        error incident accident occurred occurrence kerusakan rusak gangguan kejadian falla fallo averia
        incidencia falha quebra avaria defeito ocorrencia panne defaillance defaut storung stor ausfall
        fehler""",
    "down": """down outage outofservice outservice oos offline shutdown interruption unavailable
        unavailability indisponibility mati indisponibilidad
        indisponibilidade indisponibilite immobilisation""",
    "stop": """stop stopped stoppage berhenti henti parada parado paro detencion paragem paralisacao arret
        stillstand stopp""",
    "downtime": "downtime dwntime tiempomuerto tempsmort",
    "delay": "delay keterlambatan demora retraso atraso retard verspatung",
    "loss": "lost loss perdido perdida perdu",
    "repair": "repair repairing fix perbaikan reparacion reparo conserto reparation reparatur instandsetzung",
    "work": """work job maintenance maint mtce mnt pm pekerjaan perawatan pemeliharaan trabajo mantenimiento
        mantencion mtto mto manutencao manut trabalho travail travaux intervention intervencion intervencao
        entretien wartung instandhaltung""",
    "service": "service serv jasa servicio servico",
    "order": "order wo workorder ro ticket orden ot ordem os ordre auftrag",
    "event": "event evento evenement ereignis",
    "parent": "parent superior",
    "task": "task",
    # When.
    "date": """date dt dat datetime timestamp tanggal tgl fecha data datum zeitpunkt zeitstempel horodatage
        when epoch unix ts""",
    "time": "time tm clock waktu pukul horario zeit uhrzeit",
    "hour": "hour jam hora heure stunde",
    "year": "year yr yyyy tahun thn ano anio annee jahr",
    "month": "month bulan bln mes mois monat",
    "day": "day hari dia jour",
    "start": """start started starting begin began beginning from since mulai awal dari inicio inicial ini
        comienzo desde debut beginn anfang von""",
    "end": """end ended ending finish finished fin to until till selesai akhir sampai final termino
        finalizacion hasta fim ate ende bis beendet""",
    "up": """up restored restore restoration restart restarted resumed return returned inservice
        returntoservice backinservice online ready rfu repaired fixed resolve resolved resolution cleared
        recovered recovery released reinicio arranque retorno liberacao restablecimiento reprise
        remiseenservice redemarrage behoben""",
    "closed": """closed close completed completion complete completn compl done cierre conclusao
        encerramento fechamento cloture abschluss erledigt""",
    "edge": "out off masuk keluar entrada salida ingreso saida entree sortie",
    "reported": """report reported notif notify notification notifictn notified request requested call
        received detected lapor laporan aviso reporte solicitud solicitacao chamado recebimento nota
        demande avis recepcion signalement meldung gemeldet""",
    "created": """created create creation entered entry opened open raised logged issued submitted dibuat
        creacion apertura registro emision criacao abertura emissao ouverture saisie angelegt erstellt
        erfasst creado creada criado criada cree""",
    "actual": "actual act real aktual realisasi realizado reel reelle ist",
    "basic": "basic bas bsc eck extremo extrema",
    "planned": """planned plan plnnd plnd scheduled sched schedule estimated estimate est expected target targ
        forecast budget budgeted promised required standard quoted rencana estimasi anggaran programado
        programada planificado planificada estimado estimada previsto prevista previsao presupuesto planejado
        planejada orcado prevu prevue estime planifie geplant geplante geplanter soll deseado deseada desejado
        jadwal""",
    "unplanned": "unplanned unscheduled forced",
    "aside": """due deadline next previous prev changed change modified updated update exported printed
        installed install installation purchase purchased acquired commissioned commissioning manufacture
        built warranty expiry invoice pay paid posting approved approval vencimiento vencimento
        echeance modific modificado modificacion modificacao geandert""",
    # How much.
    "duration": """duration dur elapsed length durasi lama duracion tiempo duracao tempo duree temps dauer""",
    "hours": "hours h hr hrs hs horas heures stunden std",
    "minutes": """minute min mn menit minuto minuten second sec detik segundo seconde sekunden""",
    "days": "days dias jours tage",
    "running": """running run operating operation operational operated worked engine operasi operacion
        operacao trabajadas trabalhadas fonctionnement marche betrieb lauf""",
    "uptime": "uptime",
    "percent": """percent percentage pct perc ratio availability utilization utilisation efficiency oee persen
        persentase porcentaje disponibilidad percentual disponibilidade taux disponibilite prozent anteil
        verfugbarkeit""",
    "meter": """meter hourmeter hm hmr smr smu odometer odo mileage reading rdg counter ctr horometro odometro
        kilometraje lectura horimetro hodometro quilometragem compteur kilometrage zahlerstand
        kilometerstand""",
    "distance": "km kms kilometer kilometre mile cycle",
    "age": "age",
    "last": "last",
    "life": """life lifetime ttf tbf timetofailure timebetweenfailure hourstofailure waktuantarkerusakan
        lebensdauer vidautil dureedevie""",
    "count": """count quantity qty numberof noof cantidad cant quantidade qtd qtde nombrede quantite qte
        anzahl menge""",
    "total": "total tot all sum overall grand jumlah totale gesamt summe",
    "cumulative": "cum cumulative accumulated kumulatif acumulado acumulada cumule kumuliert",
    "cost": """cost expense spend charge expenditure biaya ongkos costo coste gasto custo despesa cout depense
        frais kosten""",
    "amount": "amount amt importe monto valor montant betrag",
    "price": "price value harga nilai precio preco prix preis wert",
    "each": "each perunit unitario unitaria unitaire satuan einzel",
    "currency": "currency usd eur gbp idr rp brl mxn inr aud cad chf zar dollar euro rupiah",
    "labour": "labor labour lab manhour tenagakerja upah manodeobra maodeobra maindoeuvre lohn arbeit",
    "material": "material mat materiais materiaux",
    "outside": """outside external contractor contract vendor commercial sublet outsourced freight externo
        terceiro tercero externe soustraitance fremd fremdleistung""",
    "inside": "internal int",
    "tool": "tool",
    # What is said of it.
    "id": """id no nr nro num number n identifier name ref kode nomor nama numero codigo cod nombre nome nom
        nummer""",
    "code": "code",
    "type": """type typ class category cat kind mode group classification jenis tipe kategori kelompok tipo
        clase classe categoria classificacao modo nature categorie art""",
    "text": """description desc descr text txt remark comment note detail summary message narrative keterangan
        deskripsi uraian catatan descripcion observacion comentario detalle texto descricao observacao
        observacoes obs libelle commentaire remarque designation beschreibung bemerkung bezeichnung""",
    "other": """status state priority criticality severity shift crew team operator technician tech mechanic
        driver by owner supervisor person assigned responsible requester customer supplier manufacturer
        make model brand department dept company product week weekday flag indicator rate per average avg mean
        max mtbf mttr response wait waiting idle standby setup sales energy fuel tax account leader lider
        costcenter costcentre costctr mainworkcenter mainworkctr businessunit
        unitofmeasure uom saving saved ahorro economia economizado
        engineer assignee fitter approver pelaksana pelapor operario proveedor fornecedor fournisseur sku
        remaining gap pic regu teknisi estado turno tecnico operador responsable responsavel
        prioridad prioridade modelo marca semana centrodecosto centrodecusto centrodecoste equipe statut
        technicien semaine centredecout schicht techniker kostenstelle woche yn ind""",
    "": """of the in on at and for is has a de del da do la el le du d des l en em y e et der am um s short
        breve corto curto court kurz long original main major root raiz affected utc dec decimal hh mm ss dd
        yy hhmm""",
}

# Names that stand for several words. Most are fields of SAP PM and Maximo.
ABBREVIATIONS = {
    "equnr": "asset id",
    "tplnr": "position",
    "bautl": "part",
    "oteil": "component code",
    "aufnr": "order id",
    "maufnr": "parent order",
    "qmnum": "reported id",
    "auart": "order type",
    "qmart": "reported type",
    "schusch": "order type",
    "ktext": "text",
    "qmtxt": "text",
    "ausvn": "failure start date",
    "auztv": "failure start time",
    "ausbs": "failure end date",
    "auztb": "failure end time",
    "auszt": "downtime",
    "msaus": "failure other",
    "qmdat": "reported date",
    "mzeit": "reported time",
    "qmdab": "closed date",
    "qmzab": "closed time",
    "erdat": "created date",
    "erzeit": "created time",
    "aedat": "aside date",
    "gstrp": "basic start date",
    "gsuzp": "basic start time",
    "gltrp": "basic end date",
    "gluzp": "basic end time",
    "gstrs": "planned start date",
    "gltrs": "planned end date",
    "gstri": "actual start date",
    "gsuzi": "actual start time",
    "getri": "actual end date",
    "geuzi": "actual end time",
    "gltri": "actual end date",
    "strmn": "planned start date",
    "ltrmn": "planned end date",
    "meastotctrrdg": "meter",
    "assetstatusdowntime": "downtime",
    "targcompdate": "planned end date",
    "failurecode": "failure code",
    "unitcost": "cost each",
    "unitprice": "price each",
    "ttr": "repair duration",
    "timetorepair": "repair duration",
    "timetorestore": "down duration",
    "timetofix": "repair duration",
}
